//! Drives a Grbl 1.1, grblHAL or FluidNC board. `docs/machine.md` tells what an operator sees of it.
//!
//! It has no thread and no clock of its own: [`Machine::advance`] reads what has arrived and sends
//! what is due. [`connection`] brings the board to a known state, and [`online`] works with it.

mod board;
mod connection;
mod encode;
#[cfg(fuzzing)]
pub(super) mod fuzzing;
mod knob;
mod monitor;
mod online;
mod reply;
mod stream;
#[cfg(test)]
mod tests;
mod trouble;
mod wire;

use std::collections::VecDeque;
use std::time::Duration;

pub(crate) use wire::{Wire, ports};

use super::{Condition, Incident, Input, Machine, Order, Signals, Status};
use crate::catalog::{Catalogs, Parameters};
use crate::diagnostic::Diagnostic;
use crate::geometry::{Axis, AxisSet, Displacement, Feed, MachineFrame, Percent, Position};
use crate::message::{Message, messages};
use crate::motion::{LOOK_AHEAD, Override};
use board::Board;
use connection::{Polling, Stage};
use encode::Encoder;
use knob::Knob;
use monitor::Monitor;
use online::Hold;
use reply::State;
use stream::Stream;
use trouble::Trouble;

pub(crate) const USUAL_BAUD: u32 = 115_200;

/// The bytes that act as they arrive, ahead of all lines.
mod realtime {
    pub const STATUS: u8 = b'?';
    pub const HOLD: u8 = b'!';
    pub const RESUME: u8 = b'~';
    pub const RESET: u8 = 0x18;
    pub const CANCEL_JOG: u8 = 0x85;
}

messages! {
    enum BoardName {
        On { device: String } => "{device}";
    }
}

pub(crate) struct Grbl {
    wire: Box<dyn Wire>,
    device: String,
    baud: u32,
    /// How many bytes may be written before the cable has carried the earlier ones away.
    credit: f64,
    unread: Vec<u8>,
    monitor: Monitor,
    /// The letters of the inputs that are on.
    pins: String,
    stage: Stage,
    time_in_stage: Duration,
    time_offline: Duration,
    polling: Polling,
    board: Board,
    /// Orders that have not been encoded yet.
    queue: VecDeque<Order>,
    encoder: Encoder,
    stream: Stream,

    state: State,
    position: Position<MachineFrame>,
    /// Where the last move that was sent ends, if that is known beforehand.
    target: Option<Position<MachineFrame>>,
    /// The board's last word on it, for reports that give work coordinates.
    reported_offset: Option<Displacement>,
    speed: Feed,
    contact: Option<Position<MachineFrame>>,
    is_referenced: bool,
    /// The axes whose zero has been set since the last trouble.
    zeroed: AxisSet,
    /// All is done, but the position at rest has not been heard yet.
    awaits_rest: bool,
    /// For how long an idle board has owed an answer.
    time_owed: Duration,

    hold: Hold,
    wants_hold: bool,
    has_held_itself: bool,
    cancels_jog: bool,
    knob: Knob,
    wanted_override: Override,
    /// The moves in the board ignore the override.
    is_override_locked: bool,
    incident: Option<Incident>,
    has_told: bool,
}

impl Grbl {
    pub fn open(device: &str, baud: u32) -> Result<Self, Diagnostic> {
        Ok(Self::on(wire::open(device, baud)?, device, baud))
    }

    pub fn on(wire: Box<dyn Wire>, device: &str, baud: u32) -> Self {
        Self {
            wire,
            device: device.into(),
            baud,
            credit: 0.0,
            unread: Vec::new(),
            monitor: Monitor::default(),
            pins: String::new(),
            stage: Stage::Hailing,
            time_in_stage: Duration::ZERO,
            time_offline: Duration::ZERO,
            polling: Polling::default(),
            board: Board::default(),
            queue: VecDeque::new(),
            encoder: Encoder::default(),
            stream: Stream::default(),
            state: State::Idle,
            position: Position::default(),
            target: None,
            reported_offset: None,
            speed: Feed::default(),
            contact: None,
            is_referenced: false,
            zeroed: AxisSet::default(),
            awaits_rest: false,
            time_owed: Duration::ZERO,
            hold: Hold::Off,
            wants_hold: false,
            has_held_itself: false,
            cancels_jog: false,
            knob: Knob::default(),
            wanted_override: Override::default(),
            is_override_locked: false,
            incident: None,
            has_told: false,
        }
    }

    fn send(&mut self, bytes: &[u8]) {
        self.monitor.note(true, bytes);
        if self.stage != Stage::Lost
            && let Err(error) = self.wire.send(bytes)
        {
            self.lose(Trouble::Unplugged { cause: error.kind().to_string() });
        }
    }

    /// Sends a byte that changes the board's state, so a report on its way is out of date.
    fn signal(&mut self, byte: u8) {
        self.send(&[byte]);
        self.polling.outdate();
    }

    fn backlog(&self) -> usize {
        self.queue.len() + self.stream.len() + usize::from(self.awaits_rest)
    }

    fn is_jogging(&self) -> bool {
        matches!(self.stream.last(), Some(Order::Jog(_)))
    }

    fn is_homing(&self) -> bool {
        self.stream.last() == Some(&Order::Home)
    }
}

impl Machine for Grbl {
    fn name(&self) -> Message {
        BoardName::On { device: self.device.clone() }.into()
    }

    fn describe(&self, parameters: &Parameters) -> Vec<Message> {
        if self.stage == Stage::Online { self.board.describe(parameters) } else { Vec::new() }
    }

    fn adapt(&mut self, catalogs: &mut Catalogs) {
        self.board.adapt(catalogs, self.is_referenced);
    }

    fn has_own_clock(&self) -> bool {
        true
    }

    fn status(&self) -> Status {
        let condition = match (self.stage, self.state) {
            (Stage::Lost, _) => Condition::Lost,
            (Stage::Online, State::Alarm | State::Unfit) => Condition::Locked,
            (Stage::Online, _) => Condition::Ready,
            _ => Condition::Connecting,
        };
        Status {
            position: self.position,
            lag: Displacement::default(),
            speed: self.speed,
            is_moving: self.state.is_moving() || self.hold == Hold::Asked,
            backlog: self.backlog(),
            progress: self.stream.progress,
            outputs: self.stream.outputs,
            contact: self.contact,
            condition,
            is_referenced: self.is_referenced,
            can_home: self.board.can_home(),
            has_held_itself: self.has_held_itself,
        }
    }

    fn signals(&self) -> Signals {
        let switches = self
            .board
            .axes()
            .iter()
            .map(|axis| (Input::LimitSwitch(axis), self.board.letter(axis)));
        let others = [
            (Input::Probe, 'P'),
            (Input::Door, 'D'),
            (Input::Hold, 'H'),
            (Input::Start, 'S'),
            (Input::Reset, 'R'),
        ];
        Signals {
            inputs: switches
                .chain(others)
                .map(|(input, pin)| (input, self.pins.contains(pin)))
                .collect(),
            knob: Override { feed: Percent(self.knob.feed), rapid: Percent(self.knob.rapid) },
            slides: None,
            traffic: self.monitor.lines(),
        }
    }

    fn take_incident(&mut self) -> Option<Incident> {
        self.incident.take()
    }

    fn note_zero_set(&mut self, axis: Axis) {
        self.zeroed = self.zeroed.with(axis);
        if Axis::SPATIAL.iter().all(|&axis| self.zeroed.contains(axis)) && !self.board.can_home() {
            (self.is_referenced, self.zeroed) = (true, AxisSet::default());
        }
    }

    fn has_room(&self) -> bool {
        self.queue.len() < LOOK_AHEAD
    }

    fn submit(&mut self, order: Order) {
        if self.stage != Stage::Lost {
            self.queue.push_back(order);
        }
    }

    fn recall(&mut self, keep: usize) {
        self.queue.truncate(keep.saturating_sub(self.backlog() - self.queue.len()));
    }

    fn hold(&mut self) {
        self.wants_hold = true;
        self.apply_hold();
    }

    fn resume(&mut self) {
        (self.wants_hold, self.has_held_itself) = (false, false);
    }

    fn abort(&mut self) {
        self.queue.clear();
        self.resume();
        if self.is_jogging() {
            self.cancel_jog();
        } else if self.is_homing() {
            // Homing heeds no hold.
            self.is_referenced = false;
            self.reset();
        } else if self.stream.len() > 0 || self.hold != Hold::Off {
            self.stop_and_reset();
        }
    }

    fn set_override(&mut self, knob: Override) {
        self.wanted_override = knob;
        self.apply_hold();
    }

    fn advance(&mut self, elapsed: Duration) -> Duration {
        if self.stage != Stage::Lost {
            self.pass_time(elapsed);
            self.listen();
            self.keep_watch();
        }
        if self.stage == Stage::Online {
            self.feed_board();
        }
        Duration::ZERO
    }
}
