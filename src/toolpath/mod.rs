//! From the contour that a program describes to the path of the tool's centre.
//!
//! A dialect speaks in [`Instruction`]s. Three stages turn them into [`Step`]s:
//!
//! ```text
//! instructions ─► corners ─► compensation ─► cycles ─► steps
//! ```
//!
//! The first two must see the next element before they can finish one. What lies between two
//! elements waits with them, so steps come out in the program's order.

mod compensation;
mod corners;
pub(crate) mod curves;
mod cycle;
mod fault;
mod fit;
pub(crate) mod free;
mod instruction;
mod lead;
mod manner;
mod moves;
mod placement;
mod step;

use std::collections::VecDeque;

pub(crate) use corners::corner_between;
pub(crate) use cycle::{
    BetweenPecks, BoltCircle, ChipBreaks, Cycle, Drilling, Grid, Infeeds, Machining, Outline,
    Plunge, Pocket, Recess, RecessShape, RecessWork, Retract, Slot, Steps, Tapping,
};
pub(crate) use fault::{ContourFault, CycleFault};
pub(crate) use instruction::{Approach, Compensation, Corner, Element, Instruction};
pub(crate) use lead::{Descent, Lead, LeadIn};
pub(crate) use manner::{Blend, Manner, Window};
pub(crate) use moves::{Move, Pace, Shape, Travel};
pub(crate) use placement::Placement;
pub(crate) use step::{
    Action, ActiveCodes, Coolant, Flank, MCode, ModalCode, Probe, ProgramZero, Step, Stop,
};

use crate::geometry::{Displacement, Length, Position, WorkFrame};
use crate::source::{Fault, Origin};
use compensation::Compensator;
use corners::CornerBreaker;
use cycle::Expansion;
use fit::Fitter;
use instruction::Sourced;

#[derive(Debug, Clone)]
pub(crate) struct Toolpath {
    corners: CornerBreaker,
    compensator: Compensator,
    contour: Vec<Sourced<Instruction>>,
    ready: VecDeque<Sourced<Ready>>,
    running_cycle: Option<Sourced<Expansion>>,
    fitter: Option<Box<Fitter>>,
    is_finished: bool,
}

/// What has passed the stages that look ahead.
#[derive(Debug, Clone)]
enum Ready {
    Action(Action),
    Cycle(Box<Cycle>),
}

impl Toolpath {
    pub fn starting_at(position: Position<WorkFrame>) -> Self {
        Self {
            corners: CornerBreaker::default(),
            compensator: Compensator::starting_at(position),
            contour: Vec::new(),
            ready: VecDeque::new(),
            running_cycle: None,
            fitter: None,
            is_finished: false,
        }
    }

    /// With a tolerance, short lines are merged.
    pub fn fitting(self, tolerance: Option<Length>) -> Self {
        Self { fitter: tolerance.map(|tolerance| Box::new(Fitter::new(tolerance))), ..self }
    }

    /// Instructions are large, so this one is only moved if it has to wait. What is left of it means nothing.
    pub fn push(&mut self, origin: Origin, instruction: &mut Instruction) -> Result<(), Fault> {
        let waits = match instruction {
            Instruction::Element(element) => element.corner != Corner::Plain,
            Instruction::BreakCorner(..) => true,
            _ => false,
        };
        if !waits && !self.corners.is_undecided() {
            return self.compensator.push(origin, instruction, &mut self.ready);
        }
        self.corners.push(origin, instruction.take(), &mut self.contour)?;
        self.compensate()
    }

    fn compensate(&mut self) -> Result<(), Fault> {
        for (origin, instruction) in &mut self.contour {
            self.compensator.push(*origin, instruction, &mut self.ready)?;
        }
        self.contour.clear();
        Ok(())
    }

    /// Releases what was waiting for a next element, because none will come.
    pub fn finish(&mut self) -> Result<(), Fault> {
        self.is_finished = true;
        self.corners.release(&mut self.contour)?;
        self.compensate()?;
        self.compensator.leave_contour(&mut self.ready)
    }

    /// Whether no move is held back, or waits to be pulled.
    pub fn is_caught_up(&self) -> bool {
        let moves =
            |ready: &Ready| matches!(ready, Ready::Cycle(_) | Ready::Action(Action::Move(_)));
        !self.corners.is_undecided()
            && !self.compensator.is_undecided()
            && !self.fitter.as_ref().is_some_and(|fitter| fitter.holds_moves())
            && !self.ready.iter().any(|(_, ready)| moves(ready))
    }

    /// The next move starts this far from the end of the last. It must be caught up.
    pub fn displace(&mut self, by: Displacement) {
        self.compensator.displace(by);
    }

    /// As [`Self::pull`], for several steps at once. Says whether there was any.
    pub fn pull_into(&mut self, steps: &mut Vec<Step>) -> bool {
        let before = steps.len();
        if self.fitter.is_some() {
            return self.pull().map(|step| steps.push(step)).is_some();
        }
        while let (None, Some((origin, Ready::Action(action)))) =
            (&self.running_cycle, self.ready.front_mut())
        {
            let origin = *origin;
            match action {
                Action::Block => steps.push(Step { origin, action: Action::Block }),
                _ => steps.push(Step { origin, action: std::mem::replace(action, Action::Block) }),
            }
            self.ready.pop_front();
        }
        if self.running_cycle.is_some() || !self.ready.is_empty() {
            steps.extend(self.pull());
        }
        steps.len() > before
    }

    pub fn pull(&mut self) -> Option<Step> {
        let Some(mut fitter) = self.fitter.take() else { return self.pull_unfitted() };
        while fitter.ready.is_empty()
            && let Some(step) = self.pull_unfitted()
        {
            fitter.push(step);
        }
        if self.is_finished && fitter.ready.is_empty() {
            fitter.flush();
        }
        self.fitter.insert(fitter).ready.pop_front()
    }

    fn pull_unfitted(&mut self) -> Option<Step> {
        loop {
            if let Some((origin, expansion)) = &mut self.running_cycle {
                match expansion.next() {
                    Some(action) => return Some(Step { origin: *origin, action }),
                    None => self.running_cycle = None,
                }
            }
            match self.ready.pop_front()? {
                (origin, Ready::Action(action)) => return Some(Step { origin, action }),
                (origin, Ready::Cycle(cycle)) => {
                    self.running_cycle = Some((origin, cycle.expand()))
                }
            }
        }
    }
}
