//! All blocks of one file. A Poselesta program is short, so it is read and checked whole: a fault
//! in a block that this run would skip is still a fault.

use std::collections::HashMap;

use super::block::Block;
use super::codes::{G, M};
use super::fault::FlowFault;
use super::rules;
use crate::geometry::LengthUnit;
use crate::source::{Fault, FileId, LineNumber, Origin, ProgramText};

#[derive(Debug)]
pub(super) struct Listing {
    pub file: FileId,
    pub blocks: Vec<(Origin, Block)>,
    /// Where each block number stands; nowhere, if it stands more than once.
    numbers: HashMap<u16, Option<usize>>,
    /// For each G10, where its G11 stands.
    subprogram_ends: HashMap<usize, usize>,
    pub warning: Option<Fault>,
}

impl Listing {
    pub fn read(file: FileId, text: &ProgramText, unit: LengthUnit) -> Result<Self, Fault> {
        let mut blocks = Vec::new();
        for (line, text) in text.lines() {
            let origin = Origin { file, line };
            let block = rules::read_block(text, unit).map_err(|fault| fault.at(origin))?;
            blocks.extend(block.map(|block| (origin, block)));
        }
        drop_tape_end(&mut blocks);
        let mut listing = Self {
            file,
            blocks,
            numbers: HashMap::new(),
            subprogram_ends: HashMap::new(),
            warning: None,
        };
        listing.index()?;
        Ok(listing)
    }

    fn index(&mut self) -> Result<(), Fault> {
        let mut previous = 0;
        let mut open_subprograms = Vec::new();
        for (index, (origin, block)) in self.blocks.iter().enumerate() {
            rules::refuse_tape_end(block).map_err(|fault| fault.at(*origin))?;
            if let Some(number) = block.number.as_ref().map(|word| word.value) {
                self.numbers.entry(number).and_modify(|place| *place = None).or_insert(Some(index));
                if number <= previous && self.warning.is_none() {
                    self.warning =
                        Some(Fault::new(*origin, FlowFault::OutOfOrder { number, previous }));
                }
                previous = number;
            }
            if block.has(G::SUBPROGRAM) {
                open_subprograms.push((index, *origin));
            } else if block.has(G::RETURN) {
                let unopened = || Fault::new(*origin, FlowFault::ReturnWithoutCall);
                self.subprogram_ends.insert(open_subprograms.pop().ok_or_else(unopened)?.0, index);
            }
        }
        match open_subprograms.first() {
            Some(&(_, origin)) => Err(Fault::new(origin, FlowFault::UnclosedSubprogram)),
            None => Ok(()),
        }
    }

    pub fn find(&self, number: u16) -> Result<usize, FlowFault> {
        match self.numbers.get(&number) {
            Some(Some(index)) => Ok(*index),
            Some(None) => Err(FlowFault::AmbiguousTarget { number }),
            None => Err(FlowFault::NoSuchBlock { number }),
        }
    }

    /// Where the subprogram that begins at `start` ends, if one begins there.
    pub fn subprogram_end(&self, start: usize) -> Option<usize> {
        self.subprogram_ends.get(&start).copied()
    }

    /// Where the M02 is missing: in the last block outside the subprograms that close the file.
    pub fn last_origin(&self) -> Origin {
        let mut end = self.blocks.len();
        while let Some((&start, _)) =
            self.subprogram_ends.iter().find(|(_, last)| **last + 1 == end)
        {
            end = start;
        }
        let first_line = Origin { file: self.file, line: LineNumber::from_index(0) };
        self.blocks[..end].last().map_or(first_line, |(origin, _)| *origin)
    }
}

/// The control appends M30 to a program that it sends out. It is not part of the program.
fn drop_tape_end(blocks: &mut [(Origin, Block)]) {
    if let Some((_, last)) = blocks.last_mut()
        && (last.m(M::END).is_some() || last.words().count() == 1)
    {
        last.m_codes.retain(|code| code.value != M::TAPE_END);
    }
}
