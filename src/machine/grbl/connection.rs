//! Getting a board into a known state, and noticing when it has left it.
//!
//! ```text
//! hailing ─► stopping ─► resetting ─► reading ─► online
//!               ▲                        │ ▲       │ │
//!               ├── blocked ◄── door ────┘ └ homed ┘ │
//!               └───────────── abort, or trouble ────┘
//! ```
//!
//! Connecting and aborting are one way. The board may hold moves or half a line from before, and
//! only a reset drops those. A reset keeps the position only once the axes stand. Any byte can be
//! lost, so each stage is left on the board's word alone, and the stop is never given up.

use std::time::Duration;

use super::hold::{Hold, SpindleStop};
use super::outputs::ReportedOutputs;
use super::reading::Reading;
use super::reply::{Reply, Report, State};
use super::trouble::{self, Firmware, Trouble};
use super::{Grbl, Knob, realtime};
use crate::geometry::{Feed, Position};
use crate::machine::Incident;
use crate::message::Message;

/// An Arduino that reboots when its port opens needs about 2 s.
pub(super) const BOOT_TIME: Duration = Duration::from_millis(2500);
/// A report that is asked for so soon after a reset may still show the state before it.
const RESET_TIME: Duration = Duration::from_millis(150);
/// Grbl pauses for half a second between an alarm and its banner.
const ALARM_TIME: Duration = Duration::from_millis(700);
const LONGEST_BRAKING: Duration = Duration::from_secs(20);
/// Grbl answers nothing while it homes.
const LONGEST_HOMING: Duration = Duration::from_secs(300);
/// The board counts as lost after so long a silence, or so long a talk that leads nowhere.
const LONGEST_SILENCE: Duration = Duration::from_secs(12);
const LONGEST_TIME_OFFLINE: Duration = Duration::from_secs(60);
const REOPEN_PERIOD: Duration = Duration::from_secs(1);
/// Grbl's makers advise no more than five reports a second while it cuts.
const EIGHT_BIT_POLL: Duration = Duration::from_millis(200);
const USUAL_POLL: Duration = Duration::from_millis(100);
const EAGER_POLL: Duration = Duration::from_millis(25);
/// Idle is also what a board says between two jogs, and in a dwell whose hold was lost.
const IDLE_REPORTS: u8 = 3;
/// Each drops what the board has planned. After so many, its buffer is surely empty.
const OLD_LINE_STOPS: u8 = 8;
const LONGEST_REPLY: usize = 1024;

#[derive(Debug)]
pub(super) enum Stage {
    Hailing,
    Stopping {
        idle_reports: u8,
    },
    Resetting {
        /// FluidNC may be waiting for its spindle, anew at each reset. So this grows with each
        /// reset that is sent into silence.
        patience: Duration,
    },
    Reading(Box<Reading>),
    /// Until the door is closed, or the emergency stop released.
    Blocked,
    Online,
    /// The port has failed, and is opened again when it comes back.
    Unplugged,
    /// It cannot be driven safely, and gets no further byte.
    Refused,
}

impl Grbl {
    pub(super) fn enter(&mut self, stage: Stage) {
        if self.is_connected() {
            self.has_told &= !matches!(stage, Stage::Online);
            (self.stage, self.time_in_stage) = (stage, Duration::ZERO);
        }
    }

    pub(super) fn is_online(&self) -> bool {
        matches!(self.stage, Stage::Online)
    }

    pub(super) fn is_connected(&self) -> bool {
        !matches!(self.stage, Stage::Unplugged | Stage::Refused)
    }

    pub(super) fn is_lost(&self) -> bool {
        let is_overdue =
            self.polling.since_heard > LONGEST_SILENCE || self.time_offline > LONGEST_TIME_OFFLINE;
        !self.is_connected() || (is_overdue && !self.is_online())
    }

    /// Tells the control, unless this follows from trouble that it has been told of.
    pub(super) fn tell(&mut self, trouble: impl Into<Message>) {
        if !std::mem::replace(&mut self.has_told, true) {
            let orders_left = self.backlog();
            self.incident = Some(Incident { message: trouble.into(), orders_left, axis: None });
        }
        self.queue.clear();
        self.reference.note_trouble();
    }

    pub(super) fn halt(&mut self, trouble: impl Into<Message>) {
        self.tell(trouble);
        self.stop_and_reset();
    }

    /// `stage` is one in which nothing is sent.
    pub(super) fn disconnect(&mut self, trouble: Trouble, stage: Stage) {
        self.has_told &= !matches!(stage, Stage::Refused);
        self.tell(trouble);
        self.forget_orders();
        self.enter(stage);
        self.reference.lose();
        (self.state, self.speed) = (State::Idle, Feed::default());
        self.reported = ReportedOutputs::default();
    }

    pub(super) fn unplug(&mut self, error: &std::io::Error) {
        self.disconnect(Trouble::Unplugged { cause: error.kind().to_string() }, Stage::Unplugged);
    }

    fn forget_orders(&mut self) {
        // Not every channel of FluidNC drops its unread lines at a reset.
        if self.board.firmware == Firmware::FluidNc && self.stream.oldest_unanswered().is_some() {
            self.old_line_stops = OLD_LINE_STOPS;
        }
        self.stream.forget();
        (self.target, self.cancels_jog) = (None, false);
        (self.has_switched, self.has_switched_spindle) = (false, false);
        (self.hold, self.spindle_stop) = (Hold::Off, SpindleStop::default());
        (self.is_override_locked, self.time_owed) = (false, Duration::ZERO);
    }

    /// FluidNC would leave a critical alarm for a hold that never ends.
    fn send_hold(&mut self) {
        if self.state != State::Alarm {
            self.signal(realtime::HOLD);
        }
    }

    pub(super) fn stop_and_reset(&mut self) {
        self.send_hold();
        self.forget_orders();
        self.enter(Stage::Stopping { idle_reports: 0 });
    }

    pub(super) fn reset(&mut self) {
        self.reset_with_patience(BOOT_TIME);
    }

    /// Homing heeds no hold, and Grbl gives no report that would show a lost reset.
    pub(super) fn break_off_homing(&mut self) {
        self.reset_with_patience(ALARM_TIME);
    }

    fn reset_with_patience(&mut self, patience: Duration) {
        self.signal(realtime::RESET);
        self.forget_orders();
        self.enter(Stage::Resetting { patience });
    }

    /// Without a banner the reset may have been lost, which reading the board will show.
    fn read_after_reset(&mut self, has_banner: bool) {
        self.forget_orders();
        self.stream.outputs = self.stream.outputs.switched_off();
        self.encoder.outputs = self.stream.outputs;
        (self.knob, self.reported) = (Knob::default(), ReportedOutputs::default());
        self.begin_reading(has_banner);
    }

    pub(super) fn pass_time(&mut self, elapsed: Duration) {
        self.pacing.pass(elapsed);
        self.time_in_stage += elapsed;
        self.polling.pass(elapsed);
        self.spindle_stop.toggled.iter_mut().for_each(|time| *time += elapsed);
        if self.is_online() && self.is_homing() {
            self.homing_time += elapsed;
        }
        let is_offline = !matches!(self.stage, Stage::Online | Stage::Blocked);
        self.time_offline = if is_offline { self.time_offline + elapsed } else { Duration::ZERO };
        let owes = matches!(self.state, State::Idle | State::Alarm)
            && self.hold == Hold::Off
            && !self.polling.is_silent()
            && self.stream.oldest_unanswered().is_some();
        self.time_owed = if owes { self.time_owed + elapsed } else { Duration::ZERO };
    }

    pub(super) fn listen(&mut self) {
        if !self.is_connected() {
            return;
        }
        if let Err(error) = self.wire.receive(&mut self.unread) {
            return self.unplug(&error);
        }
        while let Some(end) =
            (self.unread.iter().position(|&byte| byte == b'\n'))
                .or((self.unread.len() > LONGEST_REPLY).then_some(LONGEST_REPLY))
        {
            let line: Vec<_> = self.unread.drain(..=end).collect();
            self.monitor.note(false, &line);
            self.hear(&String::from_utf8_lossy(&line));
        }
    }

    fn hear(&mut self, line: &str) {
        match (Reply::parse(line), &self.stage) {
            (_, Stage::Unplugged | Stage::Refused) => {}
            (Reply::OldGrbl, _) if !self.has_reported => {
                self.disconnect(Trouble::OldGrbl, Stage::Refused)
            }
            (Reply::Alarm(code), _) => self.hear_alarm(code),
            (Reply::Report(report), _) => self.hear_report(&report, line),
            (Reply::Banner, Stage::Hailing) => {}
            (Reply::Banner, Stage::Resetting { .. }) => self.read_after_reset(true),
            // FluidNC's comes only when its spindle has run down.
            (Reply::Banner, Stage::Reading(reading)) if !reading.is_after_banner => {
                self.read_after_reset(true)
            }
            (Reply::Banner, _) => {
                self.reference.lose();
                // Lines that were on their way may have reached it after the restart.
                self.halt(Trouble::Restarted);
            }
            (reply, Stage::Reading(_)) => self.read_reply(&reply),
            (reply, Stage::Online) => self.follow(reply, line),
            _ => {}
        }
    }

    fn hear_alarm(&mut self, code: u16) {
        (self.state, self.is_latched) = (State::Alarm, true);
        if !trouble::keeps_position(code) {
            self.reference.lose_steps();
        }
        if self.is_online() || self.stream.len() > 0 {
            self.tell(trouble::alarm(code, self.board.firmware));
        }
        // After some alarms a board heeds nothing but this.
        if matches!(self.stage, Stage::Online | Stage::Stopping { .. }) || self.stream.len() > 0 {
            self.reset();
        }
    }

    fn hear_report(&mut self, report: &Report, line: &str) {
        let (was_silent, was) = (self.polling.is_silent(), self.state);
        let (is_fresh, spindle) = (self.polling.hear(), self.reported.hear(report, &self.board));
        (self.state, self.obstacle, self.has_reported) = (report.state, report.obstacle(), true);
        self.pacing.note_report();
        self.pins.clone_from(&report.pins);
        if let Some(overrides) = report.overrides {
            self.knob.hear(overrides, is_fresh);
        }
        let readings = self.take_readings(report);
        match (&self.stage, report.state) {
            (Stage::Online, _) if readings.is_none() => self.halt(trouble::garbled(line)),
            (Stage::Online, state) if state.is_locked() && !was.is_locked() && !self.is_latched => {
                self.reference.lose_steps();
                let cause = trouble::lock(report, self.board.firmware);
                self.halt(cause.unwrap_or(Trouble::Alarmed.into()));
            }
            (Stage::Online, _) if self.is_recovering() => {}
            // Someone has unlocked it or set its zero, at a pendant or by a damaged line.
            (Stage::Online, state) if was.is_locked() && !state.is_locked() => {
                self.is_latched = false;
                self.read_again();
            }
            (Stage::Online, _) if readings == Some(false) && !self.is_locked() => {
                if self.backlog() == 0 && !report.state.is_hold() {
                    self.read_again();
                } else {
                    self.halt(Trouble::OffsetChanged);
                }
            }
            (Stage::Online, _) => self.follow_report(report, spindle, is_fresh),
            (Stage::Reading(_), _) => self.read_report(report, is_fresh),
            // What it has missed is not known, so the stop begins anew.
            (Stage::Resetting { .. }, _) if was_silent => self.stop_and_reset(),
            _ if is_fresh => self.go_on_stopping(report),
            _ => {}
        }
        self.is_latched |= report.state == State::Alarm && !self.is_recovering();
    }

    fn go_on_stopping(&mut self, report: &Report) {
        let is_settled = self.time_in_stage > RESET_TIME + self.polling.since_asked;
        match (&self.stage, report.state) {
            (Stage::Hailing, _) => self.stop_and_reset(),
            (Stage::Stopping { .. }, State::Braking) => {}
            (Stage::Stopping { .. }, State::Run | State::Jog) => self.send_hold(),
            (&Stage::Stopping { idle_reports }, State::Idle) if idle_reports < IDLE_REPORTS => {
                self.send_hold();
                self.enter(Stage::Stopping { idle_reports: idle_reports + 1 });
            }
            (Stage::Stopping { .. }, _) => self.reset(),
            (Stage::Resetting { .. } | Stage::Blocked, _) if !is_settled => {}
            (Stage::Resetting { .. }, _) if self.obstacle.is_some() => self.block(),
            // The reset has been lost.
            (Stage::Resetting { .. }, state) if state.is_hold() || state.is_moving() => {
                self.stop_and_reset()
            }
            (Stage::Blocked, _) if self.obstacle.is_none() || self.reported.is_anything_on() => {
                self.stop_and_reset()
            }
            _ => {}
        }
    }

    pub(super) fn block(&mut self) {
        if let Some(obstacle) = self.obstacle {
            self.tell(obstacle);
            self.forget_orders();
            self.stream.outputs = self.stream.outputs.switched_off();
            self.enter(Stage::Blocked);
        }
    }

    /// Takes the position and the feed, once their unit is known. Says whether the offset is as
    /// it was read, or gives `None` if the report does not fit the board.
    pub(super) fn take_readings(&mut self, report: &Report) -> Option<bool> {
        let board = Some(&self.board).filter(|_| self.is_board_known)?;
        let offset = match &report.work_offset {
            Some(offset) => Some(board.coordinates(offset)?),
            None => None,
        };
        self.position = Position::default() + board.coordinates(&report.position)?;
        self.reported_offset = offset.unwrap_or(self.reported_offset);
        if report.is_work_position {
            self.position = self.position + self.reported_offset;
        }
        // Steps are coarser than programs. Counting on from the rounded place would add up errors.
        let is_there =
            |target: &Position<_>| (*target - self.position).length() <= board.resolution().mm();
        if let Some(target) = self.target.filter(is_there).filter(|_| !report.state.is_moving()) {
            self.position = target;
        }
        let speed = Feed::from_mm_per_min(board.length_from(report.feed).mm());
        self.speed = if report.state.is_moving() { speed } else { Feed::default() };
        if let Some(is_homed) = report.is_homed.filter(|_| board.has_homing() == Some(true)) {
            self.reference.hear(is_homed);
        }
        Some(offset.is_none_or(|offset| board.has_offset(offset)))
    }

    /// Acts when the board is late.
    pub(super) fn keep_time(&mut self) {
        let (is_silent, time) = (self.polling.is_silent(), self.time_in_stage);
        match self.stage {
            Stage::Unplugged if time > REOPEN_PERIOD => self.reopen(),
            Stage::Online if self.is_homing() && self.homing_time < LONGEST_HOMING && is_silent => {
                self.polling.excuse_silence()
            }
            Stage::Online | Stage::Reading(_) | Stage::Blocked if is_silent => {
                self.reference.lose();
                self.halt(Trouble::Silent);
            }
            Stage::Online if self.is_answer_missing() => self.halt(Trouble::ReplyMissing),
            // It may hear us although we do not hear it, and has had time to brake.
            Stage::Stopping { .. } if (is_silent && time > BOOT_TIME) || time > LONGEST_BRAKING => {
                self.reference.lose();
                self.reset();
            }
            // After a limit alarm, Grbl answers nothing until it is reset.
            Stage::Hailing if time > BOOT_TIME => self.reset(),
            Stage::Resetting { patience } if is_silent && time > patience => {
                self.reference.lose();
                self.reset_with_patience((patience * 2).min(LONGEST_BRAKING));
            }
            // FluidNC's banner can be changed to anything.
            Stage::Resetting { .. } if !is_silent && time > BOOT_TIME => {
                self.read_after_reset(false)
            }
            Stage::Reading(_) => self.keep_reading(),
            _ => {}
        }
        if self.is_lost() && self.is_connected() {
            self.tell(Trouble::NoAnswer);
        }
        if self.polling.is_silent() && !self.is_online() {
            self.speed = Feed::default();
        }
    }

    fn reopen(&mut self) {
        self.time_in_stage = Duration::ZERO;
        if self.wire.reopen() {
            (self.stage, self.time_offline) = (Stage::Hailing, Duration::ZERO);
            self.polling = Default::default();
            self.unread.clear();
        }
    }

    pub(super) fn poll(&mut self) {
        let period = match self.stage {
            Stage::Unplugged | Stage::Refused => return,
            Stage::Online if self.is_waiting_for_news() => EAGER_POLL,
            Stage::Online | Stage::Blocked if self.board.firmware == Firmware::Grbl => {
                EIGHT_BIT_POLL
            }
            Stage::Online | Stage::Blocked => USUAL_POLL,
            _ => EAGER_POLL,
        };
        if !self.polling.is_due(period) {
            return;
        }
        // Where the request was lost, the hold may have been lost with it.
        let repeats_hold = match self.stage {
            Stage::Online => self.hold == Hold::Asked,
            Stage::Stopping { .. } => true,
            Stage::Resetting { .. } => self.polling.is_silent() && self.has_reported,
            _ => false,
        };
        if repeats_hold && self.polling.is_unanswered() {
            self.send_hold();
        }
        // FluidNC would run a macro at this byte.
        let wants_all = match &self.stage {
            Stage::Reading(reading) => reading.is_of(Firmware::GrblHal),
            Stage::Online if self.has_switched && self.stream.is_complete() => {
                self.board.firmware == Firmware::GrblHal
            }
            _ => false,
        };
        self.polling.ask();
        self.pacing.note_request();
        self.stream.note_poll();
        self.send(&[if wants_all { realtime::FULL_STATUS } else { realtime::STATUS }]);
    }
}
