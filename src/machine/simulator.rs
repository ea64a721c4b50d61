//! Four ideal axes that follow the planner exactly.

use std::collections::VecDeque;
use std::time::Duration;

use super::{Machine, Order, Outputs, Status};
use crate::catalog::{Catalogs, Parameters};
use crate::geometry::{Feed, MachineFrame, Position};
use crate::message::{Message, messages};
use crate::motion::{Dynamics, LOOK_AHEAD, Override, Planner};

messages! {
    enum MachineName {
        Simulator => "simulator";
    }
}

#[derive(Debug)]
pub(crate) struct Simulator {
    /// The oldest orders, as far as they are moves.
    planner: Planner,
    /// The others.
    waiting: VecDeque<Order>,
    dwelt: Duration,
    outputs: Outputs,
    brake: Brake,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Brake {
    Off,
    Holding,
    Aborting,
}

impl Simulator {
    pub fn at(position: Position<MachineFrame>) -> Self {
        let mut planner = Planner::new(Dynamics::of(&Parameters::default()));
        planner.place_at(position);
        Self {
            planner,
            waiting: VecDeque::new(),
            dwelt: Duration::ZERO,
            outputs: Outputs::default(),
            brake: Brake::Off,
        }
    }

    fn set_brake(&mut self, brake: Brake) {
        self.brake = brake;
        self.planner.set_held(brake != Brake::Off);
    }

    fn plan_waiting_moves(&mut self) {
        while let Some(movement) = self.waiting.front().and_then(Order::movement)
            && self.brake != Brake::Aborting
        {
            self.planner.push(movement);
            self.waiting.pop_front();
        }
    }

    fn finish_abort(&mut self) {
        if self.brake == Brake::Aborting && self.planner.speed() == Feed::default() {
            self.planner.clear();
            self.set_brake(Brake::Off);
            self.plan_waiting_moves();
        }
    }

    fn travel(&mut self, elapsed: Duration) -> Duration {
        // Pausing with half the queue left lets it be refilled before the look-ahead runs short.
        let is_fed = self.waiting.is_empty() && self.planner.len() > LOOK_AHEAD / 2;
        let keep = if is_fed && self.brake == Brake::Off { LOOK_AHEAD / 2 } else { 0 };
        let used = self.planner.advance(elapsed.as_secs_f64(), keep);
        let is_early = self.planner.len() <= keep;
        self.finish_abort();
        match Duration::try_from_secs_f64(used) {
            Ok(used) if is_early => elapsed.saturating_sub(used),
            _ => Duration::ZERO,
        }
    }

    fn work_at_rest(&mut self, mut left: Duration) -> Duration {
        while let Some(&order) = self.waiting.front() {
            match order {
                _ if order.movement().is_some() => break,
                Order::Dwell(time) => {
                    let part = left.min(time.saturating_sub(self.dwelt));
                    (self.dwelt, left) = (self.dwelt + part, left - part);
                    if self.dwelt < time {
                        break;
                    }
                    self.dwelt = Duration::ZERO;
                }
                _ => self.outputs.obey(&order),
            }
            self.waiting.pop_front();
        }
        self.plan_waiting_moves();
        left
    }
}

impl Machine for Simulator {
    fn name(&self) -> Message {
        MachineName::Simulator.into()
    }

    fn adapt(&mut self, catalogs: &mut Catalogs) {
        self.planner.set_dynamics(Dynamics::of(&catalogs.parameters));
    }

    fn status(&self) -> Status {
        let progress = match self.waiting.front() {
            Some(Order::Dwell(time)) if !self.dwelt.is_zero() => self.dwelt.div_duration_f64(*time),
            _ => self.planner.progress(),
        };
        Status {
            position: self.planner.position(),
            speed: self.planner.speed(),
            backlog: self.planner.len() + self.waiting.len(),
            progress,
            outputs: self.outputs,
            is_moving: self.planner.speed() > Feed::default(),
            // There is no workpiece, so a probe touches at the end of its move.
            contact: Some(self.planner.position()),
            is_referenced: true,
            ..Status::default()
        }
    }

    fn has_room(&self) -> bool {
        self.planner.len() + self.waiting.len() < LOOK_AHEAD
    }

    fn submit(&mut self, order: Order) {
        self.waiting.push_back(order);
        self.plan_waiting_moves();
    }

    fn recall(&mut self, keep: usize) {
        let keep = keep.max(usize::from(!self.dwelt.is_zero()));
        self.waiting.truncate(keep.saturating_sub(self.planner.len()));
        self.planner.shorten(keep);
    }

    fn hold(&mut self) {
        if self.brake == Brake::Off {
            self.set_brake(Brake::Holding);
        }
    }

    fn resume(&mut self) {
        if self.brake == Brake::Holding {
            self.set_brake(Brake::Off);
        }
    }

    fn abort(&mut self) {
        self.waiting.clear();
        self.dwelt = Duration::ZERO;
        self.set_brake(Brake::Aborting);
        self.finish_abort();
    }

    fn set_override(&mut self, knob: Override) {
        self.planner.set_override(knob);
    }

    fn advance(&mut self, elapsed: Duration) -> Duration {
        if self.planner.len() > 0 {
            self.travel(elapsed)
        } else if self.brake == Brake::Off {
            self.work_at_rest(elapsed)
        } else {
            Duration::ZERO
        }
    }
}
