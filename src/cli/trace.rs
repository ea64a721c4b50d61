//! `ncpanel trace`

use std::io;
use std::path::PathBuf;

use clap::Args;

use super::reading::Offline;
use super::{Failure, tell_all};
use crate::store::Store;

#[derive(Debug, Args)]
pub(super) struct Trace {
    /// The program, or - for standard input
    file: PathBuf,

    #[command(flatten)]
    offline: Offline,
}

impl Trace {
    pub fn execute(&self, store: &Store) -> Result<(), Failure> {
        let setup = self.offline.setup(store)?;
        let program = self.offline.reading.program(&self.file, store)?;
        tell_all(&program.trace(&setup, io::stdout().lock())?)
    }
}
