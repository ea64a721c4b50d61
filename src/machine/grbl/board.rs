//! What a board has told of itself. Its settings are read, and never written.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::reply::{Numbers, numbers};
use super::trouble::Firmware;
use crate::catalog::{Abilities, BoardPlanner, Catalogs, Parameters};
use crate::geometry::{
    Axis, AxisSet, Displacement, Feed, Length, LengthUnit, Position, Rounded, Rpm,
};
use crate::message::{Message, messages};

const JUNCTION_DEVIATION: u16 = 11;
const ARC_TOLERANCE: u16 = 12;
const REPORT_INCHES: u16 = 13;
const HOMING: u16 = 22;
const HOMING_DIRECTIONS: u16 = 23;
const TOP_SPEED: u16 = 30;
const LASER_MODE: u16 = 32;
const STEPS: u16 = 100;
const RATE: u16 = 110;
const ACCELERATION: u16 = 120;
const TRAVEL: u16 = 130;

messages! {
    enum Fact {
        Version { firmware: &'static str, version: String, axes: String, slots: usize, bytes: usize } =>
            "{firmware} {version}, axes {axes}, {slots} moves and {bytes} bytes ahead";
        NoHoming => "It cannot home ($22), so its travel is not known.";
        Laser => "Laser mode is on ($32): a spindle would stop during rapids.";
        Differs => "P99 differs. The board's mm/min and mm/s² hold, and the narrower limits:";
        NoAxis { axis: Axis } => "  {axis}: in use by P5, and the board lacks it";
        Drive { axis: Axis, own: String, board: String } => "  {axis}: rapid/feed/ramp {own}; the board has {board}";
        Travel { axis: Axis, from: Rounded, to: Rounded } => "  {axis}: the limits lie beyond the board's travel, {from} to {to} mm";
    }
}

#[derive(Debug, Clone)]
pub(super) struct Board {
    pub firmware: Firmware,
    version: String,
    options: String,
    pub planner_slots: usize,
    /// How many bytes may be unanswered.
    pub window: usize,
    pub axis_count: usize,
    fourth_letter: char,
    settings: BTreeMap<u16, f64>,
    /// G54, G92 and the tool length, as reported.
    offsets: [Numbers; 3],
}

impl Default for Board {
    /// The smallest that there is: Grbl on an Arduino Uno, built with line numbers.
    fn default() -> Self {
        Self {
            firmware: Firmware::Grbl,
            version: String::new(),
            options: String::new(),
            planner_slots: 15,
            window: 127,
            axis_count: 3,
            fourth_letter: 'A',
            settings: BTreeMap::new(),
            offsets: Default::default(),
        }
    }
}

impl Board {
    pub fn note_setting(&mut self, number: u16, value: f64) {
        self.settings.insert(number, value);
    }

    pub fn note(&mut self, name: &str, content: &str) {
        match name {
            "VER" => {
                self.version = content.split(':').next().unwrap_or_default().into();
                if content.contains("FluidNC") {
                    self.firmware = Firmware::FluidNc;
                }
            }
            "FIRMWARE" if content.contains("grblHAL") => self.firmware = Firmware::GrblHal,
            "OPT" => {
                let mut fields = content.split(',');
                self.options = fields.next().unwrap_or_default().into();
                let mut size =
                    |least| fields.next()?.parse::<usize>().ok().filter(|&size| size >= least);
                self.planner_slots = size(2).unwrap_or(self.planner_slots);
                self.window = size(81).map_or(self.window, |size| size - 1);
            }
            "AXS" => {
                let letter = content.split(':').nth(1).and_then(|letters| letters.chars().nth(3));
                self.fourth_letter =
                    letter.filter(|letter| "ABCUVW".contains(*letter)).unwrap_or('A');
            }
            "G54" => self.offsets[0] = numbers(content).unwrap_or_default(),
            "G92" => self.offsets[1] = numbers(content).unwrap_or_default(),
            "TLO" => {
                self.offsets[2] = match numbers(content).unwrap_or_default() {
                    along_z if along_z.len() == 1 => [0.0, 0.0, along_z[0]].into_iter().collect(),
                    each_axis => each_axis,
                };
            }
            _ => {}
        }
    }

    fn of_axis(&self, first: u16, axis: Axis) -> Option<f64> {
        self.settings.get(&(first + axis as u16)).copied().filter(|&value| value > 0.0)
    }

    fn length(&self, number: u16, as_shipped: f64) -> Length {
        Length::from_mm(
            self.settings.get(&number).copied().filter(|&value| value >= 0.0).unwrap_or(as_shipped),
        )
    }

    fn bit(&self, number: u16, bit: u8) -> bool {
        self.settings.get(&number).is_some_and(|&value| value as u32 >> bit & 1 == 1)
    }

    pub fn report_unit(&self) -> LengthUnit {
        if self.bit(REPORT_INCHES, 0) { LengthUnit::Inch } else { LengthUnit::Millimetre }
    }

    /// Reported coordinates in millimetres. Only Grbl itself scales a rotary axis too.
    pub fn coordinates(&self, reported: &[f64]) -> Displacement {
        Displacement::from_fn(|axis| {
            let value = reported.get(axis as usize).copied().unwrap_or_default();
            let is_scaled = axis != Axis::D || self.firmware == Firmware::Grbl;
            if is_scaled { self.report_unit().length(value).mm() } else { value }
        })
    }

    /// What the board adds to the coordinates that it is sent, under G54.
    pub fn work_offset(&self) -> Displacement {
        let parts = self.offsets.each_ref().map(|offset| self.coordinates(offset));
        Displacement::from_fn(|axis| parts.iter().map(|part| part[axis]).sum())
    }

    pub fn axes(&self) -> AxisSet {
        Axis::ALL.into_iter().take(self.axis_count).collect()
    }

    pub fn letter(&self, axis: Axis) -> char {
        if axis == Axis::D { self.fourth_letter } else { axis.letter() }
    }

    pub fn can_home(&self) -> bool {
        self.bit(HOMING, 0)
    }

    /// How far a report may lie from the point that was asked for: a step of each axis, and rounding.
    pub fn resolution(&self) -> Length {
        let steps =
            self.axes().iter().map(|axis| self.of_axis(STEPS, axis).map_or(0.02, f64::recip));
        Length::from_mm(steps.sum::<f64>() + 0.005)
    }

    /// Once it is homed. FluidNC may put its machine space anywhere, and does not say where.
    fn travel(&self, axis: Axis) -> Option<RangeInclusive<f64>> {
        let travel = self.of_axis(TRAVEL, axis).filter(|_| self.firmware != Firmware::FluidNc)?;
        let starts_at_home = self.options.contains('Z') || self.bit(HOMING, 3);
        let is_positive = starts_at_home && self.bit(HOMING_DIRECTIONS, axis as u8);
        Some(if is_positive { 0.0..=travel } else { -travel..=0.0 }).filter(|_| self.can_home())
    }

    pub fn adapt(&self, catalogs: &mut Catalogs, is_referenced: bool) {
        catalogs.abilities = Abilities {
            fourth_axis: self.axes().contains(Axis::D).then_some(self.fourth_letter),
            has_mist: self.options.contains('M'),
            follows_spindle: false,
            planner: Some(BoardPlanner {
                slots: self.planner_slots,
                corner_deviation: self.length(JUNCTION_DEVIATION, 0.01),
                arc_tolerance: self.length(ARC_TOLERANCE, 0.002),
            }),
            open_loops: AxisSet::default(),
            top_speed: self.settings.get(&TOP_SPEED).map(|&speed| Rpm(speed as _)),
            is_in_laser_mode: self.bit(LASER_MODE, 0),
            home: (is_referenced && self.can_home()).then(Position::default),
        };
        let parameters = &mut catalogs.parameters;
        parameters.drop_waiting_times();
        parameters.restrict_axes(self.axes());
        for axis in self.axes().iter() {
            if let (Some(rate), Some(ramp)) =
                (self.of_axis(RATE, axis), self.of_axis(ACCELERATION, axis))
            {
                parameters.adopt_drive(axis, Feed::from_mm_per_min(rate), ramp);
            }
            if let Some(travel) = self.travel(axis).filter(|_| is_referenced) {
                parameters.narrow_travel(axis, &travel);
            }
        }
    }

    pub fn describe(&self, parameters: &Parameters) -> Vec<Message> {
        let firmware = match self.firmware {
            Firmware::Grbl => "Grbl",
            Firmware::GrblHal => "grblHAL",
            Firmware::FluidNc => "FluidNC",
        };
        let axes = self.axes().iter().map(|axis| self.letter(axis)).collect();
        let (version, slots, bytes) = (self.version.clone(), self.planner_slots, self.window);
        let mut facts = vec![Fact::Version { firmware, version, axes, slots, bytes }];
        facts.extend((!self.can_home()).then_some(Fact::NoHoming));
        facts.extend(self.bit(LASER_MODE, 0).then_some(Fact::Laser));
        let differences: Vec<_> = parameters
            .axes_in_use()
            .iter()
            .flat_map(|axis| self.differences(axis, parameters))
            .collect();
        facts.extend((!differences.is_empty()).then_some(Fact::Differs));
        facts.into_iter().chain(differences).map(Message::from).collect()
    }

    fn differences(&self, axis: Axis, parameters: &Parameters) -> Vec<Fact> {
        if !self.axes().contains(axis) {
            return vec![Fact::NoAxis { axis }];
        }
        let [rapid, feed] =
            [parameters.rapid(axis), parameters.top_feed(axis)].map(Feed::mm_per_min);
        let own = [rapid, feed, parameters.acceleration(axis)];
        let drive = self.of_axis(RATE, axis).zip(self.of_axis(ACCELERATION, axis));
        let differs = |board: &[f64; 3]| {
            own.iter().zip(board).any(|(own, board)| (own / board - 1.0).abs() > 0.01)
        };
        let shown = |values: [f64; 3]| values.map(|value| Rounded(value, 1).to_string()).join("/");
        let drive = drive.map(|(rate, ramp)| [rate, rate, ramp]).filter(differs);

        let limits = parameters.travel(axis);
        let is_exceeded = |travel: &RangeInclusive<f64>| {
            !(travel.contains(limits.start()) && travel.contains(limits.end()))
        };
        let travel =
            self.travel(axis).filter(|travel| !parameters.is_rotary(axis) && is_exceeded(travel));
        let travel = travel.map(|travel| Fact::Travel {
            axis,
            from: Rounded(*travel.start(), 1),
            to: Rounded(*travel.end(), 1),
        });
        drive
            .map(|board| Fact::Drive { axis, own: shown(own), board: shown(board) })
            .into_iter()
            .chain(travel)
            .collect()
    }
}
