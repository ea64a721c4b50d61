//! A program's steps, placed on the machine and passed through the gate.

use std::sync::Arc;

use super::gate::admit;
use crate::catalog::{Catalogs, Offsets};
use crate::dialect::{Interpreter, Start};
use crate::geometry::{MachineFrame, Position, WorkFrame};
use crate::source::Fault;
use crate::toolpath::{Action, Move, Shape, Step};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct PlacedStep {
    pub step: Step,
    /// How the slides move, if they do.
    pub on_machine: Option<Move<MachineFrame>>,
}

/// The test run and the real run each follow a clone of the same route.
#[derive(Clone)]
pub(crate) struct Route {
    interpreter: Interpreter,
    catalogs: Arc<Catalogs>,
    offsets: Offsets,
    position: Position<MachineFrame>,
}

impl Route {
    pub fn new(interpreter: Interpreter, start: &Start) -> Self {
        Self {
            interpreter,
            catalogs: start.catalogs.clone(),
            offsets: start.offsets.clone(),
            position: start.offsets.to_machine(start.position),
        }
    }

    pub fn catalogs(&self) -> &Catalogs {
        &self.catalogs
    }

    pub fn into_interpreter(self) -> Interpreter {
        self.interpreter
    }

    fn place(&mut self, step: Step) -> Result<PlacedStep, Fault> {
        let mut on_machine = None;
        match &step.action {
            Action::ToolLength(length) => self.offsets.tool_length = *length,
            Action::Move(movement) => {
                let movement = self.on_machine(movement);
                if !movement.is_standstill() {
                    admit(&movement, &self.catalogs.parameters)
                        .map_err(|refusal| Fault::new(step.origin, refusal))?;
                    (self.position, on_machine) = (movement.to, Some(movement));
                }
            }
            _ => {}
        }
        Ok(PlacedStep { step, on_machine })
    }

    /// The move starts where the slides are, and so takes up a new tool length on its way.
    fn on_machine(&self, movement: &Move<WorkFrame>) -> Move<MachineFrame> {
        let shape = match movement.shape {
            Shape::Straight => Shape::Straight,
            Shape::Arc { plane, center, sweep } => {
                let center = self.offsets.to_machine(movement.from.over(plane, center));
                Shape::Arc { plane, center: center.in_plane(plane), sweep }
            }
        };
        let to = self.offsets.to_machine(movement.to);
        Move { from: self.position, to, shape, travel: movement.travel }
    }
}

impl Iterator for Route {
    type Item = Result<PlacedStep, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.interpreter.next()?.and_then(|step| self.place(step)))
    }
}
