//! `ncpanel` without a command: the panel.

use std::path::PathBuf;

use clap::Args;

use super::Failure;
use super::reading::{Reading, explained};
use crate::control::{Command, Mode, Service, Speed, Station};
use crate::machine::{Simulator, USUAL_BAUD};
use crate::store::{SavedState, Store};
use crate::ui::{self, Keymap, Theme};

#[derive(Debug, Args)]
pub(super) struct Panel {
    /// A program to open [default: the last one]
    file: Option<PathBuf>,

    /// Which keys do what: default, compact, or one of your own
    #[arg(long, value_name = "NAME", default_value = "default")]
    keymap: String,

    /// The colours: dark, light, amber, monochrome, or your own
    #[arg(long, value_name = "NAME", default_value = "dark")]
    theme: String,

    #[command(flatten)]
    machine: MachineOptions,

    #[command(flatten)]
    reading: Reading,
}

#[derive(Debug, Args)]
pub(super) struct MachineOptions {
    /// The serial port of a GRBL, grblHAL or FluidNC board [default: the simulator]
    #[arg(long, value_name = "DEVICE")]
    pub port: Option<String>,

    /// The port's baud rate
    #[arg(long, value_name = "N", default_value_t = USUAL_BAUD, requires = "port", value_parser = clap::value_parser!(u32).range(300..))]
    pub baud: u32,

    /// How many times as fast as real time the simulator runs
    #[arg(long, value_name = "N|max", default_value = "1", value_parser = explained::<Speed>)]
    pub speed: Speed,
}

impl Panel {
    pub fn execute(&self, store: &Store) -> Result<(), Failure> {
        let keymap = Keymap::load(&self.keymap, store.settings_folder())?;
        let theme = Theme::load(&self.theme, store.settings_folder())?;
        let _claim = store.claim()?;
        let service = Service::start(self.station(store)?, self.machine.speed);
        let outcome = ui::operate(service.connect(), keymap, theme);
        Ok(service.end().and(outcome)?)
    }

    fn station(&self, store: &Store) -> Result<Station, Failure> {
        let catalogs = self.reading.catalogs(store)?;
        let stored = store.state()?;
        let is_first_use = stored.is_none();
        let mut state: SavedState = stored.unwrap_or_default();
        state.skips_marked_blocks |= self.reading.skip_blocks;
        let machine = Box::new(Simulator::at(state.position));
        let mut station = Station::new(store.clone(), machine, catalogs, state);
        if let Some(device) = &self.machine.port {
            station.execute(Command::Connect(Some((device.clone(), self.machine.baud))))?;
        }
        if let Some(path) = &self.file {
            station.open(path, self.reading.dialect)?;
            station.execute(Command::SelectMode(Mode::Auto))?;
        } else if let Some(sample) = store.list_programs().first().filter(|_| is_first_use) {
            station.execute(Command::ChooseProgram(sample.name.clone()))?;
        }
        Ok(station)
    }
}
