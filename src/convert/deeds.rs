//! What a program does, without how it says so.

use std::collections::{HashSet, VecDeque};
use std::mem::{Discriminant, discriminant};
use std::sync::Arc;
use std::time::Duration;

use super::fault::{ConvertFault, Loss};
use crate::catalog::{Catalogs, Offsets, ToolNumber, ZeroId};
use crate::diagnostic::Diagnostic;
use crate::dialect::{Interpreter, Start};
use crate::geometry::tolerance::SAME_POINT;
use crate::geometry::{
    Axis, AxisSet, Displacement, Length, PerAxis, Position, Rpm, Turn, WorkFrame,
};
use crate::program::Program;
use crate::source::{Fault, Origin};
use crate::toolpath::{Action, Coolant, MCode, Move, Pace, Step, Stop};
use crate::verify::Warnings;

/// By so much the twin's start, and its workpiece on the table, lie elsewhere.
const OTHER_START: f64 = 77.7;
const OTHER_ZERO: f64 = -33.3;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Deed {
    pub origin: Origin,
    pub kind: Kind,
    /// As they are while it is done.
    pub outputs: Outputs,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Kind {
    /// Its travel names all the axes that it positions.
    Move(Move<WorkFrame>),
    /// The same, with its end in machine coordinates.
    ToMachinePlace(Move<WorkFrame>),
    Tool {
        halts: bool,
    },
    /// Only the outputs change.
    Switch,
    Dwell(Duration),
    Stop {
        is_optional: bool,
    },
    Auxiliary(MCode),
}

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Outputs {
    pub tool: Option<ToolNumber>,
    pub speed: Rpm,
    pub spindle: Option<Turn>,
    pub coolant: Coolant,
}

/// Follows a program's steps.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Switchboard {
    pub outputs: Outputs,
    before_stop: Outputs,
}

impl Switchboard {
    /// Says whether the action is about the outputs.
    pub fn follow(&mut self, action: &Action) -> bool {
        let outputs = &mut self.outputs;
        match *action {
            Action::Tool(tool) => outputs.tool = tool,
            Action::SpindleSpeed(speed) => outputs.speed = speed,
            Action::Spindle(turn) => outputs.spindle = turn,
            Action::Coolant(coolant) => outputs.coolant = coolant,
            Action::Stop(Stop::Optional) => self.before_stop = *outputs,
            Action::Stop(_) => {
                self.before_stop = std::mem::replace(
                    outputs,
                    Outputs { spindle: None, coolant: Coolant::default(), ..*outputs },
                )
            }
            Action::Restore => {
                (outputs.spindle, outputs.coolant) =
                    (self.before_stop.spindle, self.before_stop.coolant)
            }
            _ => return false,
        }
        true
    }
}

pub(super) struct Deeds {
    steps: Interpreter,
    /// The same program on another set-up. It shows what a move counts from, until it goes another way.
    twin: Option<Interpreter>,
    catalogs: Arc<Catalogs>,
    offsets: Offsets,
    clear_height: Option<Length>,
    /// Where the tool is, as long as the program has it at a place of the machine that it is spared.
    spared: PerAxis<Option<f64>>,
    switchboard: Switchboard,
    /// A tool whose change may yet halt the program.
    called: Option<Deed>,
    has_own_sizes: bool,
    ready: VecDeque<Deed>,
    warnings: Warnings,
    told: HashSet<Discriminant<Loss>>,
    pub doubts: Vec<Fault>,
}

impl Deeds {
    pub fn new(
        program: &Program,
        start: &Start,
        clear_height: Option<Length>,
    ) -> Result<Self, Diagnostic> {
        let (mut other, shift) = (start.clone(), PerAxis::from_fn(|_| OTHER_ZERO));
        other.position = start.position + PerAxis::from_fn(|_| OTHER_START);
        other.offsets.datum = start.offsets.datum + shift;
        for id in ZeroId::WORK {
            for axis in Axis::ALL {
                other.offsets.zeros.set(id, axis, start.offsets.zeros[id][axis] + shift[axis]);
            }
        }
        Ok(Self {
            steps: program.interpreter(start)?,
            twin: program.interpreter(&other).ok(),
            catalogs: start.catalogs.clone(),
            offsets: start.offsets.clone(),
            clear_height,
            spared: PerAxis::default(),
            switchboard: Switchboard::default(),
            called: None,
            has_own_sizes: false,
            ready: VecDeque::new(),
            warnings: Warnings::default(),
            told: HashSet::new(),
            doubts: Vec::new(),
        })
    }

    /// Each kind is told once.
    fn lose(&mut self, origin: Origin, loss: Loss) {
        if self.told.insert(discriminant(&loss)) {
            self.doubts.push(Fault::new(origin, loss));
        }
    }

    fn emit(&mut self, origin: Origin, kind: Kind) {
        self.ready.extend(self.called.take());
        self.ready.push_back(Deed { origin, kind, outputs: self.switchboard.outputs });
    }

    fn note(&mut self, step: &Step) -> Result<(), ConvertFault> {
        let (origin, is_switch) = (step.origin, self.switchboard.follow(&step.action));
        match step.action {
            Action::Move(movement) => self.note_move(origin, movement)?,
            Action::Tool(_) => {
                self.emit(origin, Kind::Tool { halts: false });
                (self.called, self.has_own_sizes) = (self.ready.pop_back(), false);
            }
            Action::Stop(Stop::ToolChange) if self.called.take().is_some() => {
                self.emit(origin, Kind::Tool { halts: true })
            }
            Action::Stop(stop) => {
                self.emit(origin, Kind::Stop { is_optional: stop == Stop::Optional })
            }
            _ if is_switch => self.emit(origin, Kind::Switch),
            Action::Dwell(time) => self.emit(origin, Kind::Dwell(time)),
            Action::Auxiliary(code) => self.emit(origin, Kind::Auxiliary(code)),
            Action::ToolRadius(_) => self.has_own_sizes = true,
            Action::ToolLength(length) => self.note_length(length)?,
            Action::Zeros(ref table)
                if table.in_force() != self.offsets.datum
                    || table.active != self.offsets.zeros.active =>
            {
                self.lose(origin, Loss::Zero { id: table.active })
            }
            Action::Warning(_) => self.doubts.extend(self.warnings.of(step)),
            Action::Probe(_) => return Err(ConvertFault::Probe),
            Action::OrientSpindle(_) => return Err(ConvertFault::Orientation),
            Action::SetBit(..) | Action::AwaitBit(..) | Action::ReadBits => {
                return Err(ConvertFault::Bits);
            }
            _ => {}
        }
        Ok(())
    }

    /// The other control adds the length that it has for the tool, and nothing else.
    fn note_length(&mut self, length: Displacement) -> Result<(), ConvertFault> {
        self.offsets.tool_length = length;
        if let Some(axis) = [Axis::X, Axis::Y].into_iter().find(|&axis| length[axis] != 0.0) {
            return Err(ConvertFault::LengthAcross { axis });
        }
        let tool =
            self.switchboard.outputs.tool.filter(|_| length[Axis::Z] != 0.0 && !self.has_own_sizes);
        let differs = |&tool: &ToolNumber| {
            self.catalogs
                .tools
                .get(tool)
                .is_some_and(|own| (own.reach().mm() - length[Axis::Z]).abs() > SAME_POINT)
        };
        tool.filter(differs).map_or(Ok(()), |tool| Err(ConvertFault::Length { tool }))
    }

    fn note_move(
        &mut self,
        origin: Origin,
        mut movement: Move<WorkFrame>,
    ) -> Result<(), ConvertFault> {
        match (movement.travel.follows_spindle, movement.travel.ignores_override) {
            (true, true) => return Err(ConvertFault::Thread),
            (false, true) if movement.travel.pace != Pace::Rapid => {
                self.lose(origin, Loss::OverrideLock)
            }
            _ => {}
        }
        if let axis @ (Axis::X | Axis::Y) = self.steps.tool_axis() {
            self.lose(origin, Loss::ToolAxis { axis });
        }
        let moving = Axis::ALL.into_iter().filter(|&axis| movement.share_of(axis) > 0.0);
        let named = moving.fold(movement.travel.named, AxisSet::with);
        movement.travel.named = named;
        let theirs = self.twin.as_mut().and_then(|twin| {
            twin.map_while(Result::ok)
                .find_map(|step| Some((step.origin, *step.action.movement()?)))
        });
        let theirs = theirs.filter(|(other, theirs)| {
            *other == origin && theirs.arc().is_some() == movement.arc().is_some()
        });
        let is_off_by = |by: f64| {
            theirs.is_some_and(|(_, theirs)| {
                named
                    .iter()
                    .all(|axis| (theirs.to[axis] - movement.to[axis] - by).abs() < SAME_POINT)
            })
        };
        let is_to_machine_place = !named.is_empty()
            && if self.twin.is_some() && theirs.is_some() {
                is_off_by(-OTHER_ZERO)
            } else {
                movement.travel.is_to_machine_place
            };
        if !is_to_machine_place && !is_off_by(0.0) && self.twin.is_some() {
            self.twin.take_if(|_| theirs.is_none());
            self.lose(origin, Loss::Start);
        }
        if is_to_machine_place {
            self.note_machine_place(origin, movement);
            return Ok(());
        }
        for axis in Axis::ALL {
            if let Some(place) = self.spared[axis] {
                movement.from[axis] = place;
                movement.to[axis] = if named.contains(axis) { movement.to[axis] } else { place };
            }
            self.spared[axis].take_if(|_| named.contains(axis));
        }
        self.emit(origin, Kind::Move(movement));
        Ok(())
    }

    fn note_machine_place(&mut self, origin: Origin, mut movement: Move<WorkFrame>) {
        let Some(height) = self.clear_height else {
            self.lose(origin, Loss::MachinePlace);
            let to =
                Position::default() + (self.offsets.to_machine(movement.to) - Position::default());
            return self.emit(origin, Kind::ToMachinePlace(Move { to, ..movement }));
        };
        let (named, from) = (
            movement.travel.named,
            Position::from_fn(|axis| self.spared[axis].unwrap_or(movement.from[axis])),
        );
        let to = if named.contains(Axis::Z) { from.with(Axis::Z, height.mm()) } else { from };
        named.iter().for_each(|axis| self.spared[axis] = Some(to[axis]));
        movement = Move::straight(from, to, Pace::Rapid.into());
        movement.travel.named = named.iter().filter(|&axis| axis == Axis::Z).collect();
        self.emit(origin, Kind::Move(movement));
    }
}

impl Iterator for Deeds {
    type Item = Result<Deed, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.ready.is_empty() {
            let Some(step) = self.steps.next() else { return self.called.take().map(Ok) };
            if let Err(fault) = step
                .and_then(|step| self.note(&step).map_err(|fault| Fault::new(step.origin, fault)))
            {
                return Some(Err(fault));
            }
        }
        self.ready.pop_front().map(Ok)
    }
}
