//! What the eight soft keys stand for in each place.

use super::Panel;
use super::action::{Action, Place};
use crate::control::Need;
use crate::machine::Condition;

/// The catalogs and the help keep their keys wherever they are offered.
fn row(first: &[Action], last: Action) -> [Option<Action>; 8] {
    let [tools, parameters, help] = [Action::ShowTools, Action::ShowParameters, Action::ShowHelp];
    let own = |index: usize| first.get(index).copied();
    [own(0), own(1), own(2), own(3), Some(tools), Some(parameters), Some(help), Some(last)]
}

fn bare_row(first: &[Action], last: Action) -> [Option<Action>; 8] {
    std::array::from_fn(|index| if index == 7 { Some(last) } else { first.get(index).copied() })
}

impl Panel {
    /// None of them starts motion, since a keymap may put them on any key.
    pub(super) fn soft_keys(&self) -> [Option<Action>; 8] {
        use Action::*;
        let or_confirm = |action| match self.snapshot.situation.permit(Need::Confirm) {
            Ok(()) => Confirm,
            Err(_) => action,
        };
        let situation = self.snapshot.situation;
        let wants_homing = self.snapshot.can_home && !self.snapshot.is_referenced;
        match (self.place(), self.shows_more) {
            (Place::Manual | Place::Mdi | Place::Run | Place::Editor | Place::Warnings, _)
                if self.snapshot.seat.is_watching =>
            {
                row(&[TakeOver, ShowFindings, TurnView], Quit)
            }
            (Place::Manual, false) if situation.condition == Condition::Lost => {
                row(&[ShowMachine], More)
            }
            (Place::Manual, false) if situation.condition == Condition::Locked => {
                row(&[Home, Unlock, ShowMachine], More)
            }
            (Place::Manual, false) => {
                let second = if situation.is_parked {
                    ShowProbing
                } else if wants_homing {
                    Home
                } else {
                    DeclareTool
                };
                row(&[SetZero, second, StepSmaller, StepLarger], More)
            }
            (Place::Manual, true) => {
                let fourth = if situation.is_parked {
                    CancelRun
                } else if wants_homing {
                    DeclareTool
                } else {
                    Home
                };
                bare_row(
                    &[
                        ClearShifts,
                        OutputsOff,
                        TurnView,
                        fourth,
                        ShowProbing,
                        ShowZeros,
                        ShowMachine,
                    ],
                    More,
                )
            }
            (Place::Probing, _) => bare_row(
                &[ProbePlate, ProbeLength, ProbeXPlus, ProbeXMinus, ProbeYPlus, ProbeYMinus],
                Back,
            ),
            (Place::Zeros, _) => row(&[ChooseZero, ChangeZero, TakePosition], Back),
            (Place::Machine, _) => row(&[Connect, TypePort], Back),
            (Place::Mdi, false) => {
                row(&[or_confirm(TypeBlock), LastBlock, OutputsOff, CancelRun], More)
            }
            (Place::Run, false) => {
                row(&[or_confirm(ChooseProgram), SkipBlocks, OptionalStop, CancelRun], More)
            }
            (Place::Mdi | Place::Run, true) => bare_row(
                &[
                    ShowFindings,
                    OutputsOff,
                    TurnView,
                    OverrideDown,
                    OverrideUp,
                    ShowZeros,
                    ShowMachine,
                ],
                More,
            ),
            (Place::Editor, false) => {
                row(&[ChooseProgram, InsertBlock, ChangeBlock, DeleteBlock], More)
            }
            (Place::Editor, true) => {
                bare_row(&[ShowFindings, InsertAbove, TurnView, OutputsOff, Undo, Redo, Find], More)
            }
            (Place::Programs, false) => row(&[OpenProgram, NewProgram, DeleteProgram, More], Back),
            (Place::Programs, true) => bare_row(
                &[CopyProgram, RenameProgram, ProtectProgram, More, ImportProgram, ShowBin],
                Back,
            ),
            (Place::Bin, _) => row(&[RestoreProgram], Back),
            (Place::Tools, _) => row(&[ChangeTool, NewTool, DeleteTool], Back),
            (Place::Parameters, _) => row(&[ChangeParameter, FindParameter, KeySwitch], Back),
            (Place::Findings, _) => row(&[PageUp, PageDown], Back),
            (Place::Warnings, _) => row(&[Confirm, PageUp, PageDown, CancelRun], Back),
            (Place::Help, _) => bare_row(&[PageUp, PageDown], Back),
            (Place::Prompt, _) => {
                [Some(Accept), None, None, None, None, None, Some(ShowHelp), Some(Back)]
            }
            (Place::Question, _) if self.is_asking_to_quit() => {
                bare_row(&[Accept, LeaveRunning], Back)
            }
            (Place::Question, _) => bare_row(&[Accept], Back),
        }
    }

    /// Whether a soft key that is a switch is on.
    pub(super) fn is_on(&self, action: Action) -> bool {
        let switches = self.snapshot.switches;
        match action {
            Action::SkipBlocks => switches.skips_marked_blocks,
            Action::OptionalStop => switches.takes_optional_stops,
            Action::KeySwitch => switches.key_is_turned,
            _ => false,
        }
    }
}
