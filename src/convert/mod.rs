//! Writes a program in another dialect, as plain moves.
//!
//! ```text
//! steps ─► deeds ─► plain blocks ─► pages ─► proof
//! ```
//!
//! The proof runs what has been written through its own interpreter and holds that against the deeds,
//! so a writer's mistake ends as a refusal and never as a wrong path.

mod deeds;
mod fault;
mod pages;
mod proof;
mod shaping;
#[cfg(test)]
mod tests;

use std::path::Path;
use std::str::FromStr;

use crate::catalog::parse_number;
use crate::diagnostic::Diagnostic;
use crate::dialect::{Dialect, Start};
use crate::geometry::{Length, LengthUnit};
use crate::message::{Message, messages};
use crate::program::Program;
use crate::store;
use deeds::Deeds;
use fault::ConvertFault;

/// How far a fitted path may stray, in the operator's unit.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Tolerance(f64);

impl Tolerance {
    pub fn in_unit(self, unit: LengthUnit) -> Length {
        unit.length(self.0)
    }
}

impl FromStr for Tolerance {
    type Err = Diagnostic;
    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let value = Some(parse_number(text)?).filter(|value| *value > 0.0 && *value <= 1.0);
        Ok(Self(value.ok_or(ConvertFault::Tolerance)?))
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Wish {
    pub dialect: Dialect,
    /// Without an extension.
    pub name: String,
    /// It takes the place of the moves to machine coordinates.
    pub clear_height: Option<Length>,
    /// The numbers that called programs may get.
    pub free_numbers: Vec<u16>,
}

#[derive(Debug)]
pub(crate) struct Converted {
    pub main: String,
    /// The programs that it calls, each with its file's name.
    pub parts: Vec<(String, String)>,
    pub warnings: Vec<Diagnostic>,
    /// If it has been fitted: how many moves the program makes, and how many are left.
    pub moves: Option<[usize; 2]>,
}

messages! {
    enum Remark {
        Fitted { before: usize, after: usize } => "{before} moves have been fitted into {after}.";
        Parts { names: String } => "It calls these, which lie beside it: {names}";
    }
}

impl Converted {
    pub fn save_parts_beside(&self, main: &Path) -> Result<(), Diagnostic> {
        self.parts.iter().try_for_each(|(name, text)| store::save(&main.with_file_name(name), text))
    }

    pub fn remarks(&self) -> impl Iterator<Item = Message> {
        let names = self.parts.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(" ");
        let parts = (!names.is_empty()).then_some(Remark::Parts { names });
        self.moves
            .map(|[before, after]| Remark::Fitted { before, after })
            .into_iter()
            .chain(parts)
            .map(Message::from)
    }
}

pub(crate) fn convert(
    program: &Program,
    start: &Start,
    wish: &Wish,
) -> Result<Converted, Diagnostic> {
    let describe = |fault| program.sources.describe(fault);
    let mut deeds = Deeds::new(program, start, wish.clear_height)?;
    let (pages, mut doubts) = pages::write(&mut deeds, &start.catalogs, wish).map_err(describe)?;
    doubts.splice(..0, std::mem::take(&mut deeds.doubts));
    proof::hold_against(
        &pages,
        Deeds::new(program, start, wish.clear_height)?,
        start,
        wish.dialect,
    )
    .map_err(describe)?;

    let mut unfitted = start.clone();
    std::sync::Arc::make_mut(&mut unfitted.catalogs).fit = None;
    let count = |start| {
        program.interpreter(start).map(|steps| {
            steps
                .flatten()
                .filter(|step| {
                    step.action.movement().is_some_and(|movement| !movement.is_standstill())
                })
                .count()
        })
    };
    let moves =
        if start.catalogs.fit.is_some() { Some([count(&unfitted)?, count(start)?]) } else { None };
    let mut files = pages.into_iter().map(|page| (page.file_name, page.text));
    let main = files.next().unwrap_or_default().1;
    Ok(Converted {
        main,
        parts: files.collect(),
        warnings: doubts.into_iter().map(|doubt| describe(doubt).into_warning()).collect(),
        moves,
    })
}
