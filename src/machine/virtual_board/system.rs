//! The `$` commands. An error is the number that Grbl gives it.

use std::time::Duration;

use super::{Mode, PLANNER_SLOTS, Place, RECEIVE_BUFFER, Task, VirtualBoard};
use crate::geometry::Axis;

const HOMING_TIME: Duration = Duration::from_secs(3);

/// Grbl's own defaults, but for rates, ramps, travel and spindle speed: those are a small mill's.
#[rustfmt::skip]
pub(super) const SETTINGS: [(u16, f64); 34] = [
    (0, 10.0), (1, 25.0), (2, 0.0), (3, 0.0), (4, 0.0), (5, 0.0), (6, 0.0), (10, 1.0), (11, 0.01), (12, 0.002),
    (13, 0.0), (20, 0.0), (21, 0.0), (22, 0.0), (23, 0.0), (24, 25.0), (25, 500.0), (26, 250.0), (27, 1.0),
    (30, 24_000.0), (31, 0.0), (32, 0.0), (100, 250.0), (101, 250.0), (102, 250.0),
    (110, 3000.0), (111, 3000.0), (112, 3000.0), (120, 500.0), (121, 500.0), (122, 500.0),
    (130, 400.0), (131, 400.0), (132, 200.0),
];

impl VirtualBoard {
    pub(super) fn system_command(&mut self, command: &str) -> Result<(), u8> {
        let is_running = self.is_busy() && self.mode != Mode::Jogging;
        match command {
            "" => self.say("[HLP:$$ $# $G $I $N $x=val $J=line $C $X $H ~ ! ? ctrl-x]"),
            "G" => self.say(&self.modal.describe()),
            "X" if self.mode == Mode::Alarm => {
                self.say("[MSG:Caution: Unlocked]");
                self.mode = Mode::Working;
            }
            "X" => {}
            "C" if self.mode == Mode::Checking => {
                self.say("[MSG:Disabled]");
                self.flags.push(0x18);
            }
            _ if is_running => return Err(8),
            "$" => self.list_settings(),
            _ if command.starts_with("J=")
                && matches!(self.mode, Mode::Working | Mode::Jogging) =>
            {
                self.compile(&command[2..], true)?;
            }
            _ if command.starts_with('J') => return Err(8),
            _ if !matches!(self.mode, Mode::Working | Mode::Alarm) => return Err(8),
            "C" if self.mode == Mode::Alarm => return Err(8),
            "C" => {
                self.say("[MSG:Enabled]");
                self.mode = Mode::Checking;
            }
            "#" => self.list_offsets(),
            "I" => self.say(&format!(
                "[VER:1.1h.20190830:ncpanel]\r\n[OPT:V,{PLANNER_SLOTS},{RECEIVE_BUFFER}]"
            )),
            "N" => {
                let [first, second] = &self.startup_lines;
                self.say(&format!("$N0={first}\r\n$N1={second}"));
            }
            _ if command.starts_with("N0=") => self.startup_lines[0] = command[3..].into(),
            _ if command.starts_with("N1=") => self.startup_lines[1] = command[3..].into(),
            "H" if self.setting(22) == 0.0 => return Err(5),
            "H" => {
                self.mode = Mode::Homing;
                self.tasks.extend([Task::Wait(HOMING_TIME), Task::Homed]);
            }
            _ => self.change_setting(command)?,
        }
        Ok(())
    }

    fn list_settings(&mut self) {
        for (number, value) in self.settings.clone() {
            let decimals = if matches!(number, 11 | 12 | 24 | 25 | 27 | 100..) { 3 } else { 0 };
            self.say(&format!("${number}={value:.decimals$}"));
        }
    }

    fn list_offsets(&mut self) {
        let names = ["G54", "G55", "G56", "G57", "G58", "G59", "G28", "G30", "G92"];
        let places = self.stored.into_iter().chain([Place::default() + self.modal.shift]);
        for (name, place) in names.into_iter().zip(places) {
            self.say(&format!("[{name}:{}]", self.place_text(place)));
        }
        self.say(&format!("[TLO:{}]", self.length_text(self.modal.tool_length)));
        self.say(&self.probe_line());
    }

    fn change_setting(&mut self, command: &str) -> Result<(), u8> {
        let (number, value) = command
            .split_once('=')
            .ok_or(if command.starts_with(char::is_numeric) { 3 } else { 2 })?;
        let (number, value): (u16, f64) = number.parse().ok().zip(value.parse().ok()).ok_or(2)?;
        match (number, value) {
            _ if !self.settings.contains_key(&number) => return Err(3),
            _ if !(0.0..1e7).contains(&value) => return Err(4),
            (0, ..3.0) => return Err(6),
            (20, 1.0..) if self.setting(22) == 0.0 => return Err(10),
            _ => self.settings.insert(number, value),
        };
        self.apply_settings();
        Ok(())
    }

    pub(super) fn finish_homing(&mut self) {
        let home = Axis::SPATIAL.into_iter().fold(Place::default(), |home, axis| {
            let is_inverted = self.setting(23) as u8 >> axis as u8 & 1 == 1;
            let pull_off = self.setting(27);
            home.with(
                axis,
                if is_inverted { pull_off - self.of_axis(130, axis) } else { -pull_off },
            )
        });
        self.planner.place_at(home);
        (self.planned_to, self.modal.position, self.mode) = (home, home, Mode::Working);
        let answer = std::mem::take(&mut self.tasks);
        self.run_startup_lines();
        self.tasks.extend(answer);
    }

    pub(super) fn run_startup_lines(&mut self) {
        for line in self.startup_lines.clone().into_iter().filter(|line| !line.is_empty()) {
            let answer = super::answer(self.compile(&line, false));
            self.tasks.push_back(Task::Say(format!(">{line}:{answer}")));
        }
    }

    pub(super) fn is_beyond_soft_limit(&self, place: Place) -> bool {
        let is_inside = |axis| (-self.of_axis(130, axis)..=0.0).contains(&place[axis]);
        self.setting(20) != 0.0 && !Axis::SPATIAL.into_iter().all(is_inside)
    }
}
