//! A program on its way through the machine.
//!
//! Steps go from the route into `underway` as their orders are submitted, far ahead of the axes.
//! They leave it, and take effect on the display, when the machine has done all orders up to them.

use std::collections::VecDeque;
use std::time::Duration;

use super::in_force::InForce;
use super::preview::Job;
use super::snapshot::{Progress, Shared};
use super::{Switches, Wait};
use crate::catalog::ToolNumber;
use crate::diagnostic::Diagnostic;
use crate::dialect::Interpreter;
use crate::geometry::{Length, MachineFrame};
use crate::machine::{Machine, Order, Status};
use crate::source::{FileId, Origin};
use crate::toolpath::{Action, Coolant, Move, Stop};
use crate::verify::PlacedStep;

/// Bounds memory and time where many steps follow each other without an order.
const MOST_STEPS_UNDERWAY: usize = 4096;

pub(super) const OUTPUTS_OFF: [Order; 2] =
    [Order::Spindle(None), Order::Coolant(Coolant { flood: false, mist: false })];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum RunState {
    Running,
    Held,
    Waiting(Wait),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fed {
    Something,
    Nothing,
    Ended,
}

pub(super) struct Run {
    job: Job,
    pub state: RunState,
    pub elapsed: Duration,
    /// The tool that made the last move, which is in the spindle until a change is confirmed.
    pub proven_tool: Option<ToolNumber>,
    /// Taken from the route, or back from the machine, and not yet submitted.
    upcoming: VecDeque<PlacedStep>,
    underway: VecDeque<Underway>,
    orders_submitted: usize,
    is_single: bool,
    /// Something has been done since NC start, so SINGLE halts at the next boundary.
    has_worked: bool,
    marked: Option<Origin>,
    travelled: Length,
}

struct Underway {
    placed: PlacedStep,
    /// How many orders of this run the machine has done when this step is.
    done_after: usize,
}

fn order_of(placed: &PlacedStep) -> Option<Order> {
    match placed.step.action {
        Action::Move(_) => placed.on_machine.map(Order::Move),
        Action::Dwell(time) => Some(Order::Dwell(time)),
        Action::Spindle(turn) => Some(Order::Spindle(turn)),
        Action::SpindleSpeed(speed) => Some(Order::SpindleSpeed(speed)),
        Action::Coolant(coolant) => Some(Order::Coolant(coolant)),
        Action::Auxiliary(code) => Some(Order::Auxiliary(code)),
        _ => None,
    }
}

impl Run {
    /// The machine must have no orders left.
    pub fn new(job: Job, state: RunState, tool: Option<ToolNumber>) -> Self {
        Self {
            job,
            state,
            elapsed: Duration::ZERO,
            proven_tool: tool,
            upcoming: VecDeque::new(),
            underway: VecDeque::new(),
            orders_submitted: 0,
            is_single: false,
            has_worked: false,
            marked: None,
            travelled: Length::ZERO,
        }
    }

    pub fn go(&mut self, is_single: bool) {
        // After NC stop, SINGLE only finishes the step that was broken off.
        self.has_worked &= self.state == RunState::Held;
        (self.state, self.is_single) = (RunState::Running, is_single);
    }

    /// Takes back from the machine what lies beyond the present step.
    pub fn become_single(&mut self, machine: &mut dyn Machine) {
        self.is_single = true;
        let done = self.orders_done(&machine.status());
        let is_boundary = |step: &&Underway| step.placed.step.action == Action::Boundary;
        let mut boundaries = self.underway.iter().filter(is_boundary);
        let Some(boundary) = boundaries.find(|step| step.done_after > done) else { return };
        machine.recall(boundary.done_after - done);
        self.orders_submitted = done + machine.status().backlog;
        let is_back = |step: &Underway| {
            step.done_after > self.orders_submitted || order_of(&step.placed).is_none()
        };
        let kept = self.underway.iter().rposition(|step| !is_back(step)).map_or(0, |at| at + 1);
        for step in self.underway.drain(kept..).rev() {
            self.upcoming.push_front(step.placed);
        }
    }

    fn orders_done(&self, status: &Status) -> usize {
        self.orders_submitted.saturating_sub(status.backlog)
    }

    /// Submits orders until the machine is full, or a step has to wait for all before it.
    pub fn feed(
        &mut self,
        machine: &mut dyn Machine,
        switches: Switches,
    ) -> Result<Fed, Diagnostic> {
        let mut fed = Fed::Nothing;
        while self.state == RunState::Running
            && self.underway.len() < MOST_STEPS_UNDERWAY
            && machine.has_room()
        {
            let is_caught_up = self.underway.is_empty();
            let Some(placed) = self.next_step()? else {
                return Ok(if is_caught_up { Fed::Ended } else { fed });
            };
            let ends_single_step =
                placed.step.action == Action::Boundary && self.is_single && self.has_worked;
            let halts = matches!(placed.step.action, Action::Stop(_) | Action::End);
            if !ends_single_step && !halts {
                self.submit(placed, machine);
            } else if !is_caught_up {
                self.upcoming.push_front(placed);
                break;
            } else {
                self.halt(&placed, machine, switches);
            }
            fed = Fed::Something;
        }
        Ok(fed)
    }

    fn next_step(&mut self) -> Result<Option<PlacedStep>, Diagnostic> {
        let next = self.upcoming.pop_front().map(Ok).or_else(|| self.job.route.next());
        next.transpose().map_err(|fault| self.job.sources.describe(fault))
    }

    fn submit(&mut self, placed: PlacedStep, machine: &mut dyn Machine) {
        let order = order_of(&placed);
        self.has_worked |=
            order.is_some() || matches!(placed.step.action, Action::Tool(_) | Action::Zero(_));
        if let Some(order) = order {
            machine.submit(order);
            self.orders_submitted += 1;
        }
        self.underway.push_back(Underway { placed, done_after: self.orders_submitted });
    }

    pub fn switch_outputs_off(&mut self, machine: &mut dyn Machine) {
        OUTPUTS_OFF.into_iter().for_each(|order| machine.submit(order));
        self.orders_submitted += OUTPUTS_OFF.len();
    }

    fn halt(&mut self, placed: &PlacedStep, machine: &mut dyn Machine, switches: Switches) {
        self.marked = Some(placed.step.origin);
        let wait = match placed.step.action {
            Action::Stop(Stop::Optional) if !switches.takes_optional_stops => return,
            Action::Stop(Stop::ToolChange) => Wait::ToolChange,
            Action::Stop(_) => Wait::ProgrammedStop,
            Action::End => return self.switch_outputs_off(machine),
            _ => Wait::SingleStep,
        };
        if wait != Wait::SingleStep {
            self.switch_outputs_off(machine);
        }
        self.state = RunState::Waiting(wait);
    }

    /// Lets the steps take effect that the machine is through with. Says whether there were any.
    pub fn retire(&mut self, status: &Status, in_force: &mut InForce) -> bool {
        let done = self.orders_done(status);
        let count = self.underway.partition_point(|step| step.done_after <= done);
        for Underway { placed, .. } in self.underway.drain(..count) {
            if let Some(movement) = placed.on_machine {
                self.travelled = self.travelled + Length::from_mm(movement.length());
                self.proven_tool = in_force.tool;
            }
            self.marked = Some(placed.step.origin);
            in_force.apply(placed.step.action);
        }
        count > 0
    }

    pub fn present_move(&self) -> Option<&Move<MachineFrame>> {
        self.underway.front()?.placed.on_machine.as_ref()
    }

    fn origin(&self) -> Option<Origin> {
        self.underway.front().map(|step| step.placed.step.origin).or(self.marked)
    }

    pub fn progress(&self, status: &Status) -> Progress {
        let origin = self.origin();
        let way = self.present_move().map_or(0.0, |movement| movement.length() * status.progress);
        Progress {
            text: Shared(self.job.sources.text(origin.map_or(FileId::MAIN, |origin| origin.file))),
            line: origin.map(|origin| origin.line),
            travelled: self.travelled + Length::from_mm(way),
            elapsed: self.elapsed,
        }
    }

    pub fn into_interpreter(self) -> Interpreter {
        self.job.route.into_interpreter()
    }
}
