//! The control joined to the store. A change is checked, then saved, and only then takes effect.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::history::{History, Retrace};
use super::{
    Command, Control, Interlock, ListedPort, Lists, Need, Phase, Shared, Shelving, Snapshot,
    Switches,
};
use crate::catalog::{Catalogs, ParameterNumber, Tool, ToolNumber};
use crate::diagnostic::Diagnostic;
use crate::dialect::{Dialect, Edit};
use crate::machine::{Condition, Grbl, Machine, Simulator, USUAL_BAUD, ports};
use crate::message::messages;
use crate::program::Program;
use crate::source::ProgramText;
use crate::store::{ProgramFile, ProgramName, SavedState, Store};

messages! {
    enum StationFault {
        NoHistory => "There is no change to undo or to redo", "Changes are remembered until another program is chosen.";
        StillOn => "Spindle or coolant is on", "Press SPINDLE OFF first.";
        RunCountsOnIt { tool: ToolNumber } => "The waiting program has counted on this of {tool} already",
            "At a stop, tools can be added, and lengths changed outside a compensated contour.";
        Locked { number: ParameterNumber } => "{number} is locked", "It is one of the machine maker's parameters. Turn the KEY SWITCH first.";
    }
}

pub(crate) struct Station {
    control: Control,
    store: Store,
    file: Option<ProgramFile>,
    history: History,
    lists: Shared<Lists>,
    saved: SavedState,
}

impl Station {
    /// Takes up where `saved` left off. Nothing moves. The store must have been claimed.
    pub fn new(
        store: Store,
        machine: Box<dyn Machine>,
        catalogs: Catalogs,
        saved: SavedState,
    ) -> Self {
        let mut control = Control::new(machine, catalogs, saved.offsets.clone(), saved.tool);
        control.switches = Switches {
            skips_marked_blocks: saved.skips_marked_blocks,
            takes_optional_stops: saved.takes_optional_stops,
            key_is_turned: false,
        };
        let lists = Shared::new(Lists { programs: store.list_programs(), ..Lists::default() });
        let chosen = saved.program.clone();
        let mut station =
            Self { control, store, file: None, history: History::default(), lists, saved };
        if let Some((path, dialect)) = chosen {
            station.control.alarm = station.open(&path, Some(dialect)).err();
        }
        station
    }

    pub fn raise(&mut self, alarm: Diagnostic) {
        self.control.alarm = Some(alarm);
    }

    pub fn control(&mut self) -> &mut Control {
        &mut self.control
    }

    pub fn snapshot(&self) -> Snapshot {
        Snapshot { lists: Some(self.lists.clone()), ..self.control.snapshot() }
    }

    pub fn execute(&mut self, command: Command) -> Result<(), Diagnostic> {
        // A zero is worth a save of its own: setting it again costs the operator minutes.
        let sets_up = matches!(
            command,
            Command::SetCoordinates(_)
                | Command::ClearShifts
                | Command::DeclareTool(_)
                | Command::ChooseZero(_)
                | Command::SetZero(..)
        );
        let outcome = self.dispatch(command);
        self.control.tick(Duration::ZERO);
        outcome.and_then(|()| if sets_up { self.save_state() } else { Ok(()) })
    }

    fn dispatch(&mut self, command: Command) -> Result<(), Diagnostic> {
        let control = &mut self.control;
        match command {
            Command::NcStart => self.start()?,
            Command::NcStop => control.stop(),
            Command::Confirm => control.confirm()?,
            Command::CancelRun => control.cancel()?,
            Command::ClearAlarm => control.alarm = None,
            Command::SelectMode(mode) => control.select_mode(mode)?,
            Command::SetOverride(percent) => control.set_override(percent),
            Command::SetSwitches(switches) => control.set_switches(switches)?,
            Command::SwitchOutputsOff => control.switch_outputs_off()?,
            Command::Jog { axis, distance } => control.jog(axis, distance)?,
            Command::JogOn { axis, is_to_plus, feed } => control.jog_on(axis, is_to_plus, feed)?,
            Command::EndJog => control.end_held_jog(),
            Command::ShutDown => control.shut_down(),
            Command::OpenFile(path, dialect) => self.open(&path, dialect)?,
            Command::SetCoordinates(values) => control.set_coordinates(&values)?,
            Command::ClearShifts => control.clear_shifts()?,
            Command::ChooseZero(id) => control.change_zeros(id, None)?,
            Command::SetZero(id, places) => control.change_zeros(id, Some(&places))?,
            Command::Arm(errand) => control.arm(errand)?,
            Command::Unlock => control.unlock()?,
            Command::ListPorts => self.list_ports()?,
            Command::Connect(link) => self.connect(link)?,
            Command::DeclareTool(tool) => control.declare_tool(tool)?,
            Command::LoadMdi(block) => control.load_mdi(&block)?,
            Command::ListPrograms => self.list_programs(),
            Command::ChooseProgram(name) => self.choose_program(&name)?,
            Command::Shelve(task) => self.shelve(task)?,
            Command::EditProgram(edit) => self.edit_program(&edit)?,
            Command::Retrace(way) => self.retrace(way)?,
            Command::SetParameter(number, value) => self.set_parameter(number, value)?,
            Command::SetTool(number, tool) => {
                control.permit(Need::ToolData)?;
                self.set_tool(number, tool)?;
            }
        }
        Ok(())
    }

    /// What starts is what the screen shows, with called programs as they are on disk now.
    fn start(&mut self) -> Result<(), Diagnostic> {
        let situation = self.control.situation();
        if situation.mode.runs_programs() && situation.phase == Phase::Ready {
            self.change_file(ProgramFile::confirm)?;
            // If the control dies in the run, the next one must find this program chosen.
            self.keep_state();
        }
        self.control.start()
    }

    /// The control gets the file's text even if the change fails, as that may have read it anew.
    fn change_file(
        &mut self,
        change: impl FnOnce(&mut ProgramFile) -> Result<(), Diagnostic>,
    ) -> Result<(), Diagnostic> {
        self.control.permit(Need::NoRun)?;
        let outcome = change(self.file.as_mut().ok_or(Interlock::NoProgram)?);
        self.hand_over_program().and(outcome)
    }

    fn hand_over_program(&mut self) -> Result<(), Diagnostic> {
        let program = |file: &ProgramFile| Program {
            dialect: file.dialect,
            sources: file.sources(Some(&self.store)),
        };
        self.control.choose_program(self.file.as_ref().map(program))
    }

    fn open(&mut self, path: &Path, dialect: Option<Dialect>) -> Result<(), Diagnostic> {
        self.control.permit(Need::NoRun)?;
        self.file = Some(ProgramFile::open(path, self.store.dialect_choice(dialect)?)?);
        self.control.alarm = None;
        self.hand_over_program()
    }

    fn list_programs(&mut self) {
        self.lists = Shared::new(Lists {
            programs: self.store.list_programs(),
            bin: self.store.list_bin(),
            ports: self.lists.ports.clone(),
        });
    }

    /// The last one used comes first, even if the system does not list it.
    fn list_ports(&mut self) -> Result<(), Diagnostic> {
        let mut found = ports();
        let last = self.store.settings()?.link.map(|(device, baud)| {
            let listed =
                found.iter().position(|(other, _)| *other == device).map(|at| found.remove(at).1);
            ListedPort {
                device,
                baud,
                description: listed.unwrap_or_default(),
                was_last_used: true,
            }
        });
        let others = found.into_iter().map(|(device, description)| ListedPort {
            device,
            baud: USUAL_BAUD,
            description,
            was_last_used: false,
        });
        let ports = last.into_iter().chain(others).collect();
        self.lists = Shared::new(Lists { ports, ..Lists::clone(&self.lists) });
        Ok(())
    }

    fn connect(&mut self, link: Option<(String, u32)>) -> Result<(), Diagnostic> {
        self.control.permit(Need::NoRun)?;
        let status = self.control.machine.status();
        if status.outputs.is_anything_on() && status.condition != Condition::Lost {
            return Err(StationFault::StillOn.into());
        }
        // A port opens only once, so the old link goes first.
        self.control.replace_machine(Box::new(Simulator::at(status.position)));
        let Some((device, baud)) = link else { return Ok(()) };
        self.control.replace_machine(Box::new(Grbl::open(&device, baud)?));
        self.store.remember_link(&device, baud)?;
        self.list_ports()
    }

    fn choose_program(&mut self, name: &ProgramName) -> Result<(), Diagnostic> {
        self.control.permit(Need::NoRun)?;
        self.file = Some(self.store.open_or_create(name)?);
        self.list_programs();
        self.hand_over_program()
    }

    fn shelve(&mut self, task: Shelving) -> Result<(), Diagnostic> {
        self.control.permit(Need::NoRun)?;
        match task {
            Shelving::Copy(name, to) => self.store.copy_program(&name, &to)?,
            Shelving::ToggleProtection(name) => self.store.toggle_protection(&name)?,
            Shelving::Import(path) => self.store.import_program(&path)?,
            Shelving::Restore(number) => self.store.restore_program(number)?,
            Shelving::Rename(name, to) => {
                let [from, to] = self.store.rename_program(&name, &to)?;
                if let Some(file) = self.file.take_if(|file| file.path == from) {
                    self.open(&to, Some(file.dialect))?;
                }
            }
            Shelving::Delete(name) => {
                let path = self.store.delete_program(&name)?;
                self.file.take_if(|file| file.path == path);
            }
        }
        self.list_programs();
        self.hand_over_program()
    }

    fn edit_program(&mut self, edit: &Edit) -> Result<(), Diagnostic> {
        let (catalogs, before) = (self.control.catalogs.clone(), self.text()?);
        self.change_file(|file| {
            let language = file.dialect.language();
            if let Edit::Insert { line, block } | Edit::Replace { line, block } = edit {
                let checked = language.check_block(block, &catalogs.parameters);
                checked.map_err(|fault| fault.in_block(*line, block))?;
            }
            let mut lines = file.text.lines().map(|(_, line)| line.into()).collect();
            language.edit(&mut lines, edit).map_err(|fault| fault.message)?;
            file.save(&lines)
        })?;
        self.history.record(before, self.text()?);
        Ok(())
    }

    fn text(&self) -> Result<Arc<ProgramText>, Interlock> {
        self.file.as_ref().map(|file| file.text.clone()).ok_or(Interlock::NoProgram)
    }

    fn retrace(&mut self, way: Retrace) -> Result<(), Diagnostic> {
        let other = self.history.next_to(&self.text()?, way).ok_or(StationFault::NoHistory)?;
        let lines: Vec<_> = other.lines().map(|(_, line)| line.into()).collect();
        self.change_file(|file| file.save(&lines))?;
        self.history.step(way, self.text()?);
        Ok(())
    }

    fn set_parameter(&mut self, number: ParameterNumber, value: f64) -> Result<(), Diagnostic> {
        self.control.permit(Need::NoRun)?;
        if number.spec().needs_key && !self.control.switches.key_is_turned {
            return Err(StationFault::Locked { number }.into());
        }
        let mut catalogs = Catalogs::clone(&self.control.catalogs);
        catalogs.parameters.set(number, value)?;
        self.store.save_parameter(number, catalogs.parameters.stored(number))?;
        self.control.adopt_catalogs(catalogs);
        Ok(())
    }

    fn set_tool(&mut self, number: ToolNumber, tool: Option<Tool>) -> Result<(), Diagnostic> {
        if let (Some(run), Some(old)) =
            (&self.control.parked, self.control.catalogs.tools.get(number))
            && !(run.is_caught_up()
                && tool.as_ref().is_some_and(|new| new.diameter == old.diameter))
        {
            return Err(StationFault::RunCountsOnIt { tool: number }.into());
        }
        let unloads = tool.is_none() && self.control.in_force.tool == Some(number);
        let mut catalogs = Catalogs::clone(&self.control.catalogs);
        match tool {
            Some(tool) => catalogs.tools.insert(number, tool)?,
            None => catalogs.tools.remove(number),
        }
        self.store.save_tool(number, catalogs.tools.listed(number))?;
        self.control.in_force.tool.take_if(|_| unloads);
        self.control.adopt_catalogs(catalogs);
        Ok(())
    }

    /// Enters a length that the probe has found.
    pub fn keep_measurement(&mut self) {
        if let Some((number, tool)) = self.control.measured_tool.take() {
            self.control.alarm = self.set_tool(number, Some(tool)).err();
        }
    }

    /// Writes only if something has changed.
    pub fn save_state(&mut self) -> Result<(), Diagnostic> {
        let Control { machine, in_force, switches, .. } = &self.control;
        let state = SavedState {
            program: self.file.as_ref().map(|file| (file.path.clone(), file.dialect)),
            position: machine.status().position,
            offsets: in_force.offsets.clone(),
            tool: in_force.tool,
            skips_marked_blocks: switches.skips_marked_blocks,
            takes_optional_stops: switches.takes_optional_stops,
        };
        if state != self.saved {
            self.store.save_state(&state)?;
            self.saved = state;
        }
        Ok(())
    }

    /// Saves the state, and raises an alarm if that fails.
    pub fn keep_state(&mut self) {
        if let Err(fault) = self.save_state() {
            self.control.alarm.get_or_insert(fault);
        }
    }
}
