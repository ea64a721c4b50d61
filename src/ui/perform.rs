//! What each action does.

use super::action::{Action, Place};
use super::dialog::{Consequence, Dialog};
use super::entries::Entry;
use super::jog_keys::Meaning;
use super::{Page, Panel};
use crate::catalog::{Parameters, ToolNumber, ZeroId};
use crate::control::{Command, Errand, Mode, Need, Retrace, Shelving, Switches};
use crate::diagnostic::Diagnostic;
use crate::dialect::Edit;
use crate::geometry::{Axis, Feed, LengthUnit, Percent, Plane};
use crate::message::{messages, printable};
use crate::remote::{RemoteFault, Request};

const OVERRIDE_STEP: i8 = 10;
/// How fast a held jog key moves, up to the largest feed.
const STEPS_PER_SECOND: f64 = 20.0;
const PAGE: isize = 12;

messages! {
    enum Query {
        EndRunForMode => "Give up the run?", "It cannot be resumed from another mode.";
        EndRunToQuit => "Stop the run for good, and quit?", "LEAVE RUNNING quits without touching it; ncpanel comes back to it.";
        TakeOver { terminal: String } => "Take over from the terminal {terminal}?", "It will only watch, and all terminals are told.";
        EndRun => "Give up the run?", "Spindle and coolant go off, and the next start begins at the first block.";
        DeleteBlock { block: String } => "Delete the block {block}?";
        DeleteProgram { name: String } => "Delete the program {name}?", "BIN can bring it back.";
        Overwrite { id: ZeroId } => "Put {id} where the tool stands?", "Its present values are lost.";
        DeleteTool { tool: ToolNumber } => "Delete {tool} from the catalog?";
    }
}

messages! {
    enum Hindrance {
        DialogOpen => "An entry is still open", "Take it over, or close it.";
        EmptyList => "The list is empty";
        NoEarlierBlock => "No block has been typed yet";
        BlankSoftKey => "That soft key is blank";
        Locked => "This is one of the machine maker's parameters", "Turn the KEY SWITCH first.";
    }
}

/// How far one press of a jog key moves: the display's last digit times a power of ten.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(super) struct JogStep(u8);

impl Default for JogStep {
    fn default() -> Self {
        Self(3)
    }
}

impl JogStep {
    const LARGEST: u8 = 4;

    /// In the unit that the axis is shown in.
    pub fn shown(self, axis: Axis, parameters: &Parameters) -> f64 {
        let is_inch = parameters.unit() == LengthUnit::Inch && !parameters.is_rotary(axis);
        10f64.powi(i32::from(self.0) - if is_inch { 4 } else { 3 })
    }
}

impl Panel {
    pub(super) fn permit(&self, need: Option<Need>) -> Result<(), Diagnostic> {
        if need.is_some() && self.snapshot.seat.is_watching {
            return Err(RemoteFault::Watching.into());
        }
        Ok(need.map_or(Ok(()), |need| self.snapshot.situation.permit(need))?)
    }

    pub(super) fn perform(&mut self, action: Action) -> Result<(), Diagnostic> {
        use Action::*;
        // In MDI, Enter with nothing to confirm should not send the operator looking.
        if action == Confirm && self.place() == Place::Mdi && self.permit(Some(Need::NoRun)).is_ok()
        {
            let waiting = self.snapshot.mdi_block.clone();
            self.prompt(Entry::MdiBlock, waiting.unwrap_or_default());
            return Ok(());
        }
        self.permit(action.need())?;
        self.keep_cursors_in_range();
        let switches = self.snapshot.switches;
        match action {
            NcStart => self.start()?,
            NcStop => self.send(Command::NcStop)?,
            Quit if self.snapshot.situation.has_run() && !self.snapshot.seat.is_watching => {
                self.shows_help = false;
                self.ask(Query::EndRunToQuit, Consequence::Quit);
            }
            Quit => self.has_quit = true,
            LeaveRunning => self.has_quit = self.is_asking_to_quit(),
            TakeOver => {
                match self.snapshot.seat.operator.clone().filter(|_| self.snapshot.seat.is_watching)
                {
                    Some(terminal) => {
                        self.shows_help = false;
                        self.ask(Query::TakeOver { terminal }, Consequence::TakeOver);
                    }
                    None => self.link.tell(&Request::TakeOver),
                }
            }
            SoftKeyByNumber => self.awaits_soft_key = true,

            ModeManual => self.select_mode(Mode::Manual)?,
            ModeMdi => self.select_mode(Mode::Mdi)?,
            ModeSingle => self.select_mode(Mode::Single)?,
            ModeAuto => self.select_mode(Mode::Auto)?,
            ModeProgram => self.select_mode(Mode::Program)?,
            NextMode => self.shift_mode(1)?,
            PreviousMode => self.shift_mode(Mode::ALL.len() - 1)?,

            OverrideUp => self.turn_override(OVERRIDE_STEP)?,
            OverrideDown => self.turn_override(-OVERRIDE_STEP)?,
            OverrideFull => self.send(Command::SetOverride(Percent::FULL))?,
            Confirm => self.send(Command::Confirm)?,
            CancelRun if self.place() == Place::Warnings => self.send(Command::CancelRun)?,
            CancelRun => {
                self.shows_help = false;
                self.ask(Query::EndRun, Consequence::Send(Command::CancelRun));
            }
            OutputsOff => self.send(Command::SwitchOutputsOff)?,
            SkipBlocks | OptionalStop | KeySwitch => self.send(Command::SetSwitches(Switches {
                skips_marked_blocks: switches.skips_marked_blocks ^ (action == SkipBlocks),
                takes_optional_stops: switches.takes_optional_stops ^ (action == OptionalStop),
                key_is_turned: switches.key_is_turned ^ (action == KeySwitch),
            }))?,

            JogXPlus | JogXMinus => self.jog(Axis::X, action == JogXPlus)?,
            JogYPlus | JogYMinus => self.jog(Axis::Y, action == JogYPlus)?,
            JogZPlus | JogZMinus => self.jog(Axis::Z, action == JogZPlus)?,
            JogDPlus | JogDMinus => self.jog(Axis::D, action == JogDPlus)?,
            StepSmaller => self.jog_step.0 = self.jog_step.0.saturating_sub(1),
            StepLarger => self.jog_step.0 = (self.jog_step.0 + 1).min(JogStep::LARGEST),
            SetZero => self.prompt(Entry::Coordinates, ""),
            DeclareTool => {
                self.propose(Entry::ToolInSpindle, self.snapshot.tool.map_or(0, ToolNumber::get));
            }
            ClearShifts => self.send(Command::ClearShifts)?,

            Home => {
                self.send(Command::Arm(Some(Errand::Home)))?;
                self.shows_more = false;
            }
            Unlock => self.send(Command::Unlock)?,
            ShowProbing => self.show(Page::Probing),
            ProbePlate | ProbeLength => {
                let entry = Entry::Plate { measures_tool: action == ProbeLength };
                self.propose(entry, self.shown_length(self.plate_height));
            }
            ProbeXPlus | ProbeXMinus | ProbeYPlus | ProbeYMinus => {
                let axis =
                    if matches!(action, ProbeXPlus | ProbeXMinus) { Axis::X } else { Axis::Y };
                let is_to_plus = matches!(action, ProbeXPlus | ProbeYPlus);
                self.send(Command::Arm(Some(Errand::Edge { axis, is_to_plus })))?;
            }

            ShowZeros => {
                self.cursors.zero = self.snapshot.zeros.active as usize;
                self.show(Page::Zeros);
            }
            ChooseZero => self.send(Command::ChooseZero(self.zero_at_cursor()))?,
            ChangeZero => self.prompt(Entry::Zero(self.zero_at_cursor()), ""),
            TakePosition => self.take_position(),

            ShowMachine => {
                self.send(Command::ListPorts)?;
                self.cursors.machine =
                    self.ports().first().is_some_and(|port| port.was_last_used).into();
                self.show(Page::Machine);
            }
            Connect => {
                let port =
                    self.cursors.machine.checked_sub(1).and_then(|row| self.ports().get(row));
                self.send(Command::Connect(port.map(|port| (port.device.clone(), port.baud))))?;
                self.cursors.machine = self.cursors.machine.min(1);
            }
            TypePort => self.prompt(Entry::Port, "/dev/"),

            TypeBlock => self.prompt(Entry::MdiBlock, ""),
            LastBlock => {
                let block = self.mdi_history.last().ok_or(Hindrance::NoEarlierBlock)?;
                self.prompt(Entry::MdiBlock, block.clone());
            }

            InsertBlock => self.prompt(self.new_block(1)?, ""),
            InsertAbove => self.prompt(self.new_block(0)?, ""),
            ChangeBlock => match self.block_at_cursor() {
                Some((line, block)) => self.prompt(Entry::ChangedBlock(line), printable(block)),
                None => self.prompt(self.new_block(0)?, ""),
            },
            DeleteBlock => {
                let (line, block) = self.block_at_cursor().ok_or(Hindrance::EmptyList)?;
                let delete = Consequence::Send(Command::EditProgram(Edit::Delete { line }));
                self.ask(Query::DeleteBlock { block: block.trim().into() }, delete);
            }

            Undo => self.retrace(Retrace::Undo)?,
            Redo => self.retrace(Retrace::Redo)?,
            Find => self.propose(Entry::Search, self.sought.clone().unwrap_or_default()),
            FindNext | FindPrevious => self.find(action == FindNext)?,

            ChooseProgram => self.show_programs()?,
            OpenProgram => {
                let listed = self.program_at_cursor().ok_or(Hindrance::EmptyList)?;
                self.choose_program(listed.name.clone())?;
            }
            NewProgram => self.prompt(Entry::ProgramName, ""),
            DeleteProgram => {
                let name = self.program_at_cursor().ok_or(Hindrance::EmptyList)?.name.clone();
                let query = Query::DeleteProgram { name: name.without_extension().into() };
                self.ask(query, Consequence::Send(Command::Shelve(Shelving::Delete(name))));
            }

            CopyProgram | RenameProgram | ProtectProgram => {
                let name = self.program_at_cursor().ok_or(Hindrance::EmptyList)?.name.clone();
                match action {
                    CopyProgram => self.prompt(Entry::CopyOf(name), ""),
                    RenameProgram => self.prompt(Entry::NewNameOf(name), ""),
                    _ => self.send(Command::Shelve(Shelving::ToggleProtection(name)))?,
                }
            }
            ImportProgram => self.prompt(Entry::Import, ""),
            ShowBin => self.show(Page::Bin),
            RestoreProgram => {
                let number =
                    self.bin().get(self.cursors.binned).ok_or(Hindrance::EmptyList)?.number;
                self.send(Command::Shelve(Shelving::Restore(number)))?;
                self.show(Page::Programs);
            }

            ShowTools => self.show(Page::Tools),
            NewTool => {
                let tools = &self.snapshot.catalogs.tools;
                let free = ToolNumber::all().find(|&number| tools.listed(number).is_none());
                self.propose(Entry::ToolNumber, free.map_or(1, ToolNumber::get));
            }
            ChangeTool => self.begin_tool(self.tool_at_cursor().ok_or(Hindrance::EmptyList)?.0),
            DeleteTool => {
                let tool = self.tool_at_cursor().ok_or(Hindrance::EmptyList)?.0;
                self.ask(
                    Query::DeleteTool { tool },
                    Consequence::Send(Command::SetTool(tool, None)),
                );
            }

            ShowParameters => self.show(Page::Parameters),
            ChangeParameter => self.begin_parameter()?,
            FindParameter => self.prompt(Entry::ParameterNumber, ""),

            ShowFindings => self.show(Page::Findings),
            TurnView => {
                self.view = Some(match self.plane_in_view() {
                    Plane::Xy => Plane::Zx,
                    Plane::Zx => Plane::Yz,
                    Plane::Yz => Plane::Xy,
                });
            }
            ShowHelp => self.shows_help ^= true,
            More => self.shows_more ^= true,
            Accept => self.accept()?,
            Back => self.go_back()?,

            Up => self.move_cursor(-1),
            Down => self.move_cursor(1),
            PageUp => self.move_cursor(-PAGE),
            PageDown => self.move_cursor(PAGE),
            First => self.move_cursor(isize::MIN),
            Last => self.move_cursor(isize::MAX),

            SoftKey1 | SoftKey2 | SoftKey3 | SoftKey4 | SoftKey5 | SoftKey6 | SoftKey7
            | SoftKey8 => {
                let mut row = Action::SOFT_KEYS.into_iter().zip(self.soft_keys());
                let shown = row.find(|(key, _)| *key == action).and_then(|(_, shown)| shown);
                self.perform(shown.ok_or(Hindrance::BlankSoftKey)?)?;
            }
        }
        Ok(())
    }

    /// What starts is brought into view.
    fn start(&mut self) -> Result<(), Diagnostic> {
        match &self.dialog {
            Some(Dialog::Prompt(prompt))
                if prompt.entry == Entry::MdiBlock
                    && !prompt.input.value().trim().is_empty()
                    && !self.shows_help =>
            {
                self.accept()?;
            }
            Some(_) => return Err(Hindrance::DialogOpen.into()),
            None => {}
        }
        self.send(Command::NcStart)?;
        self.page.take_if(|page| *page != Page::Probing);
        self.shows_help = false;
        Ok(())
    }

    fn shift_mode(&mut self, by: usize) -> Result<(), Diagnostic> {
        let mode = Mode::ALL[(self.snapshot.situation.mode as usize + by) % Mode::ALL.len()];
        self.perform(Action::selecting(mode))
    }

    fn select_mode(&mut self, mode: Mode) -> Result<(), Diagnostic> {
        if self.dialog.is_some() {
            return Err(Hindrance::DialogOpen.into());
        }
        self.shows_help = false;
        let situation = self.snapshot.situation;
        if situation.has_run() && !situation.keeps_run_in(mode) {
            self.ask(Query::EndRunForMode, Consequence::ChangeMode(mode));
            return Ok(());
        }
        self.change_mode(mode)
    }

    pub(super) fn change_mode(&mut self, mode: Mode) -> Result<(), Diagnostic> {
        // The editor opens at the block that needs mending.
        let faulty = self.snapshot.alarm.as_ref().and_then(|alarm| self.line_in_program(alarm));
        self.send(Command::SelectMode(mode))?;
        (self.page, self.shows_more) = (None, false);
        self.cursors.block = faulty.map_or(self.cursors.block, |line| line.index());
        Ok(())
    }

    fn turn_override(&mut self, by: i8) -> Result<(), Diagnostic> {
        let percent = Percent(self.snapshot.feed_override.0.saturating_add_signed(by));
        self.send(Command::SetOverride(percent))
    }

    fn jog(&mut self, axis: Axis, is_to_plus: bool) -> Result<(), Diagnostic> {
        let parameters = &self.snapshot.catalogs.parameters;
        let step = parameters.coordinate(axis, self.jog_step.shown(axis, parameters));
        match self.jog_keys.hear(Action::jogging(axis)[usize::from(is_to_plus)], self.now) {
            Meaning::Step => {
                self.send(Command::Jog { axis, distance: if is_to_plus { step } else { -step } })
            }
            Meaning::Held => self.send(Command::JogOn {
                axis,
                is_to_plus,
                feed: Feed::from_mm_per_s(step * STEPS_PER_SECOND),
            }),
            Meaning::Nothing => Ok(()),
        }
    }

    /// A work offset goes to the tool's tip; G28 and G30 are places of the slides.
    fn take_position(&mut self) {
        let (id, snapshot) = (self.zero_at_cursor(), &self.snapshot);
        let tip = snapshot.zeros.in_force() + snapshot.shift + snapshot.readout;
        let place = if id.is_work_offset() { tip } else { snapshot.slides };
        let command =
            Command::SetZero(id, snapshot.axes.iter().map(|axis| (axis, place[axis])).collect());
        self.ask(Query::Overwrite { id }, Consequence::Send(command));
    }

    fn show(&mut self, page: Page) {
        (self.page, self.shows_help, self.shows_more) = (Some(page), false, false);
    }

    fn show_programs(&mut self) -> Result<(), Diagnostic> {
        self.send(Command::ListPrograms)?;
        let chosen = self.snapshot.program.as_ref().map(|text| text.name());
        let row = self.programs().iter().position(|listed| Some(listed.name.as_str()) == chosen);
        self.cursors.program = row.unwrap_or_default();
        self.show(Page::Programs);
        Ok(())
    }

    fn begin_parameter(&mut self) -> Result<(), Diagnostic> {
        let (number, parameters) = (self.parameter_at_cursor(), &self.snapshot.catalogs.parameters);
        if number.spec().needs_key && !self.snapshot.switches.key_is_turned {
            return Err(Hindrance::Locked.into());
        }
        self.propose(Entry::Parameter(number), parameters.shown(number, parameters.stored(number)));
        Ok(())
    }

    fn go_back(&mut self) -> Result<(), Diagnostic> {
        match self.place() {
            Place::Help => self.shows_help = false,
            Place::Bin => self.show(Page::Programs),
            Place::Prompt | Place::Question => self.dialog = None,
            Place::Manual | Place::Probing if self.snapshot.errand.is_some() => {
                self.send(Command::Arm(None))?
            }
            Place::Programs
            | Place::Tools
            | Place::Parameters
            | Place::Zeros
            | Place::Machine
            | Place::Probing
            | Place::Findings => (self.page, self.shows_more) = (None, false),
            Place::Warnings => self.send(Command::CancelRun)?,
            Place::Manual | Place::Mdi | Place::Run | Place::Editor => {
                self.shows_more = false;
                if self.snapshot.alarm.is_some() {
                    self.send(Command::ClearAlarm)?;
                }
            }
        }
        Ok(())
    }
}
