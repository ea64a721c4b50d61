//! A program on its way through the machine.
//!
//! Steps go from the route into `underway` as their orders are submitted, far ahead of the axes.
//! They leave it, and take effect on the display, when the machine has done all orders up to them.

use std::collections::VecDeque;
use std::time::Duration;

use super::errand::ErrandFault;
use super::in_force::InForce;
use super::preview::Job;
use super::snapshot::{Progress, Shared};
use super::way_back::way_back;
use super::{Switches, Wait};
use crate::catalog::{ToolNumber, ZeroId};
use crate::diagnostic::Diagnostic;
use crate::dialect::{Interpreter, Start};
use crate::geometry::{Axis, Length, MachineFrame};
use crate::machine::{Incident, Machine, Order, Outputs, Status};
use crate::message::Message;
use crate::source::{Fault, FileId, LineNumber, Origin};
use crate::toolpath::{Action, Coolant, Move, Probe, Step, Stop};
use crate::verify::{PlacedStep, TestRun};

/// Bounds memory and time where many steps follow each other without an order.
const MOST_STEPS_UNDERWAY: usize = 4096;
/// A spindle that the control starts again by itself gets this long before the cut goes on.
const SPIN_UP: Duration = Duration::from_secs(3);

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
    /// The work offset that comes back if the run is given up.
    pub first_zero: ZeroId,
    /// The operator has been in MANUAL since it stopped.
    pub has_been_left: bool,
    /// Of Z, in machine coordinates.
    highest: f64,
    /// Taken from the route, or back from the machine, and not yet submitted.
    upcoming: VecDeque<PlacedStep>,
    underway: VecDeque<Underway>,
    orders_submitted: usize,
    /// What must be done before anything more is submitted.
    awaited: Option<Awaited>,
    before_stop: Option<Outputs>,
    is_single: bool,
    /// Something has been submitted since NC start, so SINGLE halts at the next boundary.
    has_worked: bool,
    has_moved: bool,
    marked: Origin,
    travelled: Length,
}

#[derive(Clone, Copy, PartialEq)]
enum Awaited {
    Probe { may_miss: bool },
    WayBack,
}

struct Underway {
    placed: PlacedStep,
    /// How many orders of this run the machine has done when this step is.
    done_after: usize,
}

fn order_of(placed: &PlacedStep) -> Option<Order> {
    match placed.step.action {
        Action::Probe(ref probe) => {
            let Probe { seeks_release, may_miss, .. } = **probe;
            placed
                .on_machine
                .map(|movement| Order::Probe(Probe { movement, seeks_release, may_miss }))
        }
        Action::Dwell(time) => Some(Order::Dwell(time)),
        Action::Spindle(turn) => Some(Order::Spindle(turn)),
        Action::SpindleSpeed(speed) => Some(Order::SpindleSpeed(speed)),
        Action::Coolant(coolant) => Some(Order::Coolant(coolant)),
        Action::Auxiliary(code) => Some(Order::Auxiliary(code)),
        _ => placed.on_machine.map(Order::Move),
    }
}

impl Run {
    /// The machine must have no orders left.
    pub fn new(job: Job, start: &Start) -> Self {
        Self {
            job,
            state: RunState::Waiting(Wait::Warnings),
            elapsed: Duration::ZERO,
            proven_tool: start.tool,
            first_zero: start.offsets.zeros.active,
            has_been_left: false,
            highest: start.offsets.to_machine(start.position)[Axis::Z],
            upcoming: VecDeque::new(),
            underway: VecDeque::new(),
            orders_submitted: 0,
            awaited: None,
            before_stop: None,
            is_single: false,
            has_worked: false,
            has_moved: false,
            marked: Origin { file: FileId::MAIN, line: LineNumber::from_index(0) },
            travelled: Length::ZERO,
        }
    }

    pub fn go(&mut self, is_single: bool) {
        // After NC stop, SINGLE only finishes the step that was broken off.
        self.has_worked &= self.state == RunState::Held;
        (self.state, self.is_single, self.has_moved) = (RunState::Running, is_single, false);
    }

    /// Takes back from the machine what lies beyond the present step.
    pub fn become_single(&mut self, machine: &mut dyn Machine) {
        (self.is_single, self.has_moved) = (true, false);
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

    fn fault(&self, origin: Origin, message: impl Into<Message>) -> Diagnostic {
        self.job.sources.describe(Fault::new(origin, message))
    }

    pub fn describe(&self, incident: Incident) -> Diagnostic {
        let done = self.orders_submitted.saturating_sub(incident.orders_left);
        let step = self.underway.iter().find(|step| step.done_after > done);
        self.fault(step.map_or(self.marked, |step| step.placed.step.origin), incident.message)
    }

    /// Whether tool data that is changed now is in time for all that follows.
    pub fn is_caught_up(&self) -> bool {
        self.job.route.is_caught_up()
    }

    pub fn note_height(&mut self, status: &Status) {
        self.highest = self.highest.max(status.position[Axis::Z]);
    }

    /// Checks the rest of the program with what the operator has set up, and heads back to it.
    pub fn come_back(&mut self, now: &Start, machine: &mut dyn Machine) -> Result<(), Diagnostic> {
        let (mut route, from) = (self.job.route.clone(), machine.status().position);
        let legs = way_back(from, route.resume(now), self.highest, &now.catalogs.parameters);
        let [across, down] = legs.map_err(|refusal| self.fault(self.marked, refusal))?;
        TestRun::new(&self.job.sources, route.clone()).finish().error.map_or(Ok(()), Err)?;
        (self.job.route, self.has_been_left) = (route, false);
        if across.is_empty() && down.is_empty() {
            return Ok(());
        }
        across
            .into_iter()
            .for_each(|leg| self.submit(self.own_step(Action::Restore, Some(leg)), machine));
        // A tool that comes down into its own cut must turn already.
        match self.next_step()? {
            Some(next) if next.step.action == Action::Restore => self.restore_outputs(machine),
            next => self.upcoming.extend(next),
        }
        down.into_iter()
            .for_each(|leg| self.submit(self.own_step(Action::Restore, Some(leg)), machine));
        self.awaited = Some(Awaited::WayBack);
        Ok(())
    }

    /// A step that the control adds to the program's.
    fn own_step(&self, action: Action, on_machine: Option<Move<MachineFrame>>) -> PlacedStep {
        PlacedStep { step: Step { origin: self.marked, action }, on_machine }
    }

    fn restore_outputs(&mut self, machine: &mut dyn Machine) {
        let Some(Outputs { spindle, coolant, .. }) = self.before_stop.take() else { return };
        let actions = [Action::Spindle(spindle), Action::Coolant(coolant)];
        for action in actions.into_iter().chain(spindle.map(|_| Action::Dwell(SPIN_UP))) {
            self.submit(self.own_step(action, None), machine);
        }
        // In SINGLE this is no step of its own.
        self.has_worked = false;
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
            let is_caught_up = self.underway.is_empty() && machine.status().backlog == 0;
            if let Some(awaited) = self.awaited {
                if !is_caught_up {
                    break;
                }
                self.go_past(awaited, &machine.status())?;
                continue;
            }
            let Some(placed) = self.next_step()? else {
                return Ok(if is_caught_up { Fed::Ended } else { fed });
            };
            let waits = match placed.step.action {
                Action::Boundary => self.is_single && self.has_worked,
                Action::Stop(_) | Action::End | Action::Probe(_) => true,
                _ => false,
            };
            if waits && !is_caught_up {
                self.upcoming.push_front(placed);
                break;
            }
            match &placed.step.action {
                Action::Restore => self.restore_outputs(machine),
                Action::Probe(probe) => {
                    self.awaited = Some(Awaited::Probe { may_miss: probe.may_miss });
                    self.submit(placed, machine);
                }
                _ if waits => self.halt(&placed, machine, switches),
                _ => self.submit(placed, machine),
            }
            fed = Fed::Something;
        }
        Ok(fed)
    }

    fn go_past(&mut self, awaited: Awaited, status: &Status) -> Result<(), Diagnostic> {
        self.awaited = None;
        match awaited {
            Awaited::WayBack => self.state = RunState::Waiting(Wait::Returned),
            Awaited::Probe { may_miss: false } if status.contact.is_none() => {
                return Err(self.fault(self.marked, ErrandFault::NoContact));
            }
            Awaited::Probe { .. } => self.job.route.probed(status.contact, status.position),
        }
        Ok(())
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
        (self.marked, self.before_stop) = (placed.step.origin, None);
        let wait = match placed.step.action {
            Action::Stop(Stop::Optional) if !switches.takes_optional_stops => return,
            Action::Stop(Stop::ToolChange) => Wait::ToolChange,
            Action::Stop(_) => Wait::ProgrammedStop,
            Action::End => return self.switch_outputs_off(machine),
            _ => Wait::SingleStep,
        };
        if wait != Wait::SingleStep {
            self.before_stop = Some(machine.status().outputs);
            self.switch_outputs_off(machine);
        }
        self.state = RunState::Waiting(wait);
    }

    /// Lets the steps take effect that the machine is through with. Says whether there were any.
    pub fn retire(&mut self, machine: &mut dyn Machine, in_force: &mut InForce) -> bool {
        let done = self.orders_done(&machine.status());
        let count = self.underway.partition_point(|step| step.done_after <= done);
        let mut has_passed_step = false;
        for Underway { placed, .. } in self.underway.drain(..count) {
            if let Some(movement) = placed.on_machine {
                self.highest = self.highest.max(movement.to[Axis::Z]);
                (self.proven_tool, self.has_moved) = (in_force.tool, true);
                if self.awaited != Some(Awaited::WayBack) {
                    self.travelled = self.travelled + Length::from_mm(movement.length());
                }
            }
            has_passed_step |= self.has_moved && placed.step.action == Action::Boundary;
            self.marked = placed.step.origin;
            in_force.apply(placed.step.action);
        }
        // What a board has been sent cannot be recalled, so there SINGLE has to brake.
        if self.is_single
            && has_passed_step
            && self.state == RunState::Running
            && self.present_move().is_some()
        {
            machine.hold();
            self.state = RunState::Held;
        }
        count > 0
    }

    pub fn present_move(&self) -> Option<&Move<MachineFrame>> {
        self.underway.front()?.placed.on_machine.as_ref()
    }

    pub fn progress(&self, status: &Status) -> Progress {
        let origin = self.underway.front().map_or(self.marked, |step| step.placed.step.origin);
        let cut = self.present_move().filter(|_| self.awaited != Some(Awaited::WayBack));
        let way = cut.map_or(0.0, |movement| movement.length() * status.progress);
        Progress {
            text: Shared(self.job.sources.text(origin.file)),
            line: origin.line,
            travelled: self.travelled + Length::from_mm(way),
            elapsed: self.elapsed,
            has_been_left: self.has_been_left,
        }
    }

    pub fn into_interpreter(self) -> Interpreter {
        self.job.route.into_interpreter()
    }
}
