//! The transfer to or from another control. It goes on whatever the machine and the terminals do.

use std::ffi::OsString;

use serde::{Deserialize, Serialize};

use super::Station;
use crate::diagnostic::Diagnostic;
use crate::dialect::Dialect;
use crate::store::{ProgramFile, ProgramName};
use crate::transfer::{Catalog, Destination, Presets, Stage, Task, Transfer, TransferFault};

/// All but the last three begin a transfer, with the preset that is chosen in the store.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Exchange {
    Send {
        path: OsString,
        dialect: Option<Dialect>,
        drips: bool,
    },
    SendCatalog(Catalog),
    /// Without a name, it gets its own.
    Receive(Option<ProgramName>),
    ReceiveCatalog(Catalog),
    Pause,
    Resume,
    /// One that has ended is forgotten.
    Cancel,
}

impl Station {
    pub(super) fn exchange(&mut self, exchange: Exchange) -> Result<(), Diagnostic> {
        let task = match exchange {
            Exchange::Pause | Exchange::Resume => {
                self.transfer
                    .iter()
                    .for_each(|transfer| transfer.set_paused(exchange == Exchange::Pause));
                return Ok(());
            }
            Exchange::Cancel => {
                self.transfer.iter().for_each(Transfer::cancel);
                self.transferred.take_if(|progress| !progress.is_under_way());
                return Ok(());
            }
            _ if self.transfer.is_some() => return Err(TransferFault::UnderWay.into()),
            Exchange::Send { path, dialect, drips } => {
                let file = ProgramFile::open(path.as_ref(), self.store.dialect_choice(dialect)?)?;
                Task::Send { text: file.text, dialect: file.dialect, drips }
            }
            Exchange::SendCatalog(catalog) => catalog.sending(&self.control.catalogs),
            Exchange::Receive(None) => Task::Receive(Destination::OwnName),
            Exchange::Receive(Some(name)) => {
                Task::Receive(Destination::File(self.store.place_of(&name)?))
            }
            Exchange::ReceiveCatalog(catalog) => Task::Receive(Destination::Catalog(catalog)),
        };
        let preset = Presets::load(&self.store)?.chosen;
        self.transfer =
            Some(Transfer::begin(task, &preset, &self.control.catalogs.parameters, &self.store)?);
        Ok(())
    }

    /// NC stop, as an operator gives it. Whatever is fed from here comes to rest too.
    pub fn stop(&mut self) {
        self.control.stop();
        self.transfer.iter().for_each(|transfer| transfer.set_paused(true));
    }

    pub fn has_transfer(&self) -> bool {
        self.transfer.is_some()
    }

    pub(super) fn follow_transfer(&mut self) {
        let Some(progress) = self.transfer.as_ref().map(Transfer::progress) else { return };
        self.transfer.take_if(|_| !progress.is_under_way());
        // An alarm waits for an operator who is away.
        if let Stage::Failed(fault) = &progress.stage {
            self.control.alarm.get_or_insert_with(|| fault.clone());
        }
        self.transferred = Some(progress);
    }
}
