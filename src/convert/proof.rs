//! Runs a converted program, and holds it against what the original does.

use std::sync::Arc;
use std::time::Duration;

use super::deeds::{Deed, Deeds, Kind, Switchboard};
use super::fault::ConvertFault;
use super::pages::Written;
use crate::catalog::{Offsets, ParameterNumber, Tool};
use crate::dialect::{Dialect, Interpreter, Start};
use crate::geometry::{Length, Position, WorkFrame};
use crate::message::Message;
use crate::source::{Fault, FileId, Library, Origin, ProgramText, Sources};
use crate::toolpath::{Action, Move, Stop};

const REACH: Length = Length::from_mm(0.002);

pub(super) struct Parts(pub Vec<(String, String)>);

impl Library for Parts {
    fn find(&self, file_name: &str) -> Result<Option<ProgramText>, Message> {
        Ok(self
            .0
            .iter()
            .find(|(name, _)| name == file_name)
            .map(|(name, text)| ProgramText::new(name, text)))
    }
}

/// One deed, and how much of it the converted program has done.
struct Trial {
    deed: Deed,
    /// The share of a move.
    share: f64,
    dwelt: Duration,
    has_acted: bool,
}

struct Proof {
    dialect: Dialect,
    deeds: Deeds,
    /// How many of them have been taken up.
    count: u32,
    trial: Option<Trial>,
    switchboard: Switchboard,
    offsets: Offsets,
    position: Position<WorkFrame>,
}

pub(super) fn hold_against(
    pages: &[Written],
    deeds: Deeds,
    start: &Start,
    dialect: Dialect,
) -> Result<(), Fault> {
    let (start, Some((main, parts))) = (on_other_control(start), pages.split_first()) else {
        return Ok(());
    };
    let library =
        Parts(parts.iter().map(|part| (part.file_name.clone(), part.text.clone())).collect());
    let sources = Sources::new(Arc::new(ProgramText::new("", &*main.text)), Arc::new(library));
    let deed_at = |origin: Origin| {
        let page = if origin.file == FileId::MAIN {
            main
        } else {
            parts.iter().find(|part| part.file_name == sources.text(origin.file).name())?
        };
        *page.deeds.get(origin.line.index())?
    };
    let mut proof = Proof {
        dialect,
        deeds,
        count: 0,
        trial: None,
        switchboard: Switchboard::default(),
        offsets: start.offsets.clone(),
        position: start.position,
    };
    let steps = match Interpreter::new(dialect, &sources, &start) {
        Ok(steps) => steps,
        Err(fault) => return Err(proof.refusal(deed_at(fault.origin), fault.message)),
    };
    for step in steps {
        let step = step.map_err(|fault| proof.refusal(deed_at(fault.origin), fault.message))?;
        proof.switchboard.follow(&step.action);
        if let Some(deed) = deed_at(step.origin).filter(|_| step.action != Action::Block) {
            proof.go_on_to(deed + 1)?;
            proof.witness(&step.action)?;
        }
    }
    proof.go_on_to(u32::MAX)
}

/// It counts in millimetres, knows every tool, and has no start-up program.
fn on_other_control(start: &Start) -> Start {
    let mut start = start.clone();
    let catalogs = Arc::make_mut(&mut start.catalogs);
    (catalogs.fit, catalogs.schleicher.q130) = (None, 0);
    // Neither can fail: the one is as delivered, and the other has no size.
    let _ = catalogs
        .parameters
        .set_stored(ParameterNumber::UNIT, ParameterNumber::UNIT.spec().delivery);
    let _ = catalogs.tools.set_fallback(Tool::default());
    start
}

impl Proof {
    /// The other language's own refusal, told at the block that it comes from.
    fn refusal(&mut self, deed: Option<u32>, cause: Message) -> Fault {
        let ahead = deed
            .and_then(|deed| deed.checked_sub(self.count))
            .and_then(|skipped| self.deeds.nth(skipped as usize)?.ok());
        let origin =
            ahead.map(|deed| deed.origin).or(self.trial.as_ref().map(|trial| trial.deed.origin));
        Fault::new(
            origin.unwrap_or(Origin::FIRST),
            ConvertFault::Refused { dialect: self.dialect, cause },
        )
    }

    fn verdict(&self, is_faithful: bool) -> Result<(), Fault> {
        let (Some(Trial { deed, .. }), dialect, false) = (&self.trial, self.dialect, is_faithful)
        else {
            return Ok(());
        };
        Err(match deed.kind {
            Kind::Auxiliary(code) => {
                Fault::new(deed.origin, ConvertFault::OtherMeaning { code, dialect })
            }
            _ => Fault::new(deed.origin, ConvertFault::Strays { dialect }),
        })
    }

    /// Closes the trials of the deeds before this many, and opens the last.
    fn go_on_to(&mut self, count: u32) -> Result<(), Fault> {
        while self.count < count {
            self.verdict(self.trial.as_ref().is_none_or(|trial| self.is_done(trial)))?;
            let Some(deed) = self.deeds.next().transpose()? else { break };
            (self.trial, self.count) = (
                Some(Trial { deed, share: 0.0, dwelt: Duration::ZERO, has_acted: false }),
                self.count + 1,
            );
        }
        Ok(())
    }

    fn is_done(&self, trial: &Trial) -> bool {
        let is_at_end = |goal: &Move<WorkFrame>, place: Position<WorkFrame>| {
            goal.travel.named.iter().all(|axis| (place[axis] - goal.to[axis]).abs() <= REACH.mm())
        };
        match &trial.deed.kind {
            Kind::Move(goal) => {
                is_at_end(goal, self.position)
                    && (goal.arc().is_none()
                        || goal.length() * (1.0 - trial.share) <= 10.0 * REACH.mm())
            }
            Kind::ToMachinePlace(goal) => is_at_end(
                goal,
                Position::default()
                    + (self.offsets.to_machine(self.position) - Position::default()),
            ),
            Kind::Dwell(time) => time.abs_diff(trial.dwelt) <= Duration::from_millis(1),
            Kind::Stop { .. } | Kind::Auxiliary(_) => trial.has_acted,
            Kind::Tool { .. } | Kind::Switch => true,
        }
    }

    fn witness(&mut self, action: &Action) -> Result<(), Fault> {
        let Some(trial) = &mut self.trial else { return Ok(()) };
        let (own, wanted) = (self.switchboard.outputs, trial.deed.outputs);
        // A control that has no T0 goes on with its last tool's number.
        let has_outputs = wanted.tool.is_none_or(|tool| own.tool == Some(tool))
            && (own.spindle, own.coolant) == (wanted.spindle, wanted.coolant)
            && (own.speed == wanted.speed || wanted.spindle.is_none());
        let is_faithful = match (action, &trial.deed.kind) {
            (Action::Move(movement), kind) => {
                let from = std::mem::replace(&mut self.position, movement.to);
                has_outputs
                    && match kind {
                        Kind::Move(goal) => follows(movement, goal, from, &mut trial.share),
                        kind => matches!(kind, Kind::ToMachinePlace(_)),
                    }
            }
            (Action::Dwell(time), kind) => {
                trial.dwelt += *time;
                has_outputs && matches!(kind, Kind::Dwell(_))
            }
            (Action::Stop(stop), Kind::Stop { is_optional }) => {
                trial.has_acted = true;
                *is_optional == (*stop == Stop::Optional)
            }
            (Action::Auxiliary(code), kind) => {
                trial.has_acted = true;
                *kind == Kind::Auxiliary(*code)
            }
            (Action::ToolLength(length), _) => {
                self.offsets.tool_length = *length;
                true
            }
            (Action::End, _) => false,
            _ => true,
        };
        self.verdict(is_faithful)
    }
}

/// Whether a move runs along the goal from this share on, and no faster.
fn follows(
    movement: &Move<WorkFrame>,
    goal: &Move<WorkFrame>,
    from: Position<WorkFrame>,
    share: &mut f64,
) -> bool {
    let is_slow_enough = match (movement.path_feed(), goal.path_feed()) {
        (Some(own), Some(wanted)) => own.mm_per_min() <= wanted.mm_per_min() * 1.01 + 1.0,
        (own, wanted) => own.is_some() || wanted.is_none(),
    };
    // Where a place of the machine lies on the workpiece depends on the tool's length, which may differ by then.
    if *share == 0.0 && goal.arc().is_none() && (from - goal.from).length() > REACH.mm() {
        return is_slow_enough && movement.arc().is_none();
    }
    let mut places = [0.25, 0.5, 0.75, 1.0].into_iter().map(|part| movement.point_at(part));
    let reached = places.try_fold(*share, |share, place| goal.passes(place, share, REACH));
    is_slow_enough && reached.map(|reached| *share = reached).is_some()
}
