//! What the control drives.

mod simulator;

use std::time::Duration;

use serde::{Deserialize, Serialize};

pub(crate) use simulator::Simulator;

use crate::catalog::Parameters;
use crate::geometry::{Feed, MachineFrame, Position, Rpm, Turn};
use crate::message::Message;
use crate::motion::Override;
use crate::toolpath::{Coolant, MCode, Move};

/// One piece of work. All but moves wait until the axes are at rest.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Order {
    Move(Move<MachineFrame>),
    Dwell(Duration),
    Spindle(Option<Turn>),
    SpindleSpeed(Rpm),
    Coolant(Coolant),
    Auxiliary(MCode),
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Status {
    pub position: Position<MachineFrame>,
    pub speed: Feed,
    /// How many orders are not finished yet.
    pub backlog: usize,
    /// The share of the oldest of them that is done, from 0 to 1.
    pub progress: f64,
    pub outputs: Outputs,
}

impl Status {
    pub fn is_moving(&self) -> bool {
        self.speed > Feed::default()
    }
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outputs {
    pub spindle: Option<Turn>,
    pub spindle_speed: Rpm,
    pub coolant: Coolant,
}

impl Outputs {
    pub fn is_anything_on(&self) -> bool {
        self.spindle.is_some() || self.coolant != Coolant::default()
    }
}

/// A machine works through its orders in turn. No method waits for it.
pub(crate) trait Machine: Send {
    fn name(&self) -> Message;

    fn configure(&mut self, parameters: &Parameters);

    fn status(&self) -> Status;

    fn has_room(&self) -> bool;

    fn submit(&mut self, order: Order);

    /// Takes back as many as it can of the orders after the first `keep`.
    fn recall(&mut self, keep: usize);

    /// Brakes on the path, ahead of all orders. Spindle and coolant stay as they are.
    fn hold(&mut self);

    fn resume(&mut self);

    /// Brakes on the path, and then drops every order that it had at this moment.
    fn abort(&mut self);

    fn set_override(&mut self, knob: Override);

    /// Lets time pass. A machine with a clock of its own only catches up. A simulated one stops
    /// early when it needs more orders, and returns the time that is left.
    fn advance(&mut self, elapsed: Duration) -> Duration;
}
