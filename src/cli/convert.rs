//! `ncpanel convert`

use std::path::{Path, PathBuf};

use clap::Args;

use super::reading::{Offline, explained};
use super::{Failure, tell, write_out};
use crate::convert::{Wish, convert};
use crate::dialect::Dialect;
use crate::store::{self, Store};

#[derive(Debug, Args)]
pub(super) struct Convert {
    /// The program, or - for standard input
    file: PathBuf,

    /// The language to write: poselesta, klartext, tnc-iso, maho, sinumerik, schleicher or iso
    #[arg(long, value_name = "DIALECT", value_parser = explained::<Dialect>)]
    to: Dialect,

    /// The file to write [default: standard output]
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Go to this height in place of each move to machine coordinates
    #[arg(long, value_name = "Z", allow_negative_numbers = true, value_parser = |text: &str| crate::catalog::parse_number(text).map_err(|fault| fault.to_string()))]
    clear_height: Option<f64>,

    #[command(flatten)]
    offline: Offline,
}

impl Convert {
    pub fn execute(&self, store: &Store) -> Result<(), Failure> {
        let (start, program) =
            (self.offline.setup(store)?.0, self.offline.reading.program(&self.file, store)?);
        let output = self.output.as_deref().filter(|&path| path != Path::new("-"));
        let name = output
            .unwrap_or(&self.file)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        let wish = Wish {
            dialect: self.to,
            clear_height: self
                .clear_height
                .map(|height| start.catalogs.parameters.unit().length(height)),
            free_numbers: output.map(store::numbers_for_parts).unwrap_or_default(),
            name,
        };
        let converted = convert(&program, &start, &wish)?;
        converted.warnings.iter().for_each(tell);
        write_out(converted.main.as_bytes(), output, &self.file)?;
        output.into_iter().try_for_each(|path| converted.save_parts_beside(path))?;
        converted.remarks().for_each(tell);
        Ok(())
    }
}
