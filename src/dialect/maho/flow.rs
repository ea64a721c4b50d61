//! Which block runs next: repeats, jumps and macros.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use super::block::Head;
use super::fault::MahoFault;
use super::memory::{Memory, Stored, programs};
use crate::dialect::fault::CommonFault;
use crate::dialect::unreached::{Jumps, Row, warn_of_unreached};
use crate::dialect::{Out, WordFault};
use crate::source::{FileId, LineNumber, Origin, ProgramText, Sources};

const DEEPEST_MACRO: usize = 8;
const DEEPEST_REPEAT: usize = 3;
const JUMPS: Jumps = Jumps { codes: &["G14", "G29"], variables: &[] };

#[derive(Clone)]
struct Repeat {
    rows: Range<usize>,
    passes_left: u32,
    /// The row after its G14.
    then: usize,
}

/// The main program, or a macro.
#[derive(Clone)]
struct Frame {
    file: FileId,
    text: Arc<ProgramText>,
    rows: Range<usize>,
    /// Of the block in hand, and of the one after it.
    row: usize,
    next: usize,
    repeats: Vec<Repeat>,
}

#[derive(Clone)]
pub(super) struct Flow {
    sources: Sources,
    frame: Frame,
    callers: Vec<Frame>,
    macros: HashMap<u32, Frame>,
    /// By a program's file and first row, and a block's number.
    known_rows: HashMap<(FileId, usize, u32), usize>,
    /// Where a main program begins that does not run.
    pub second_program: Option<Origin>,
}

impl Frame {
    fn new(sources: &Sources, file: FileId, rows: Range<usize>) -> Self {
        Self {
            file,
            text: sources.text(file),
            row: rows.start,
            next: rows.start,
            rows,
            repeats: Vec::new(),
        }
    }
}

impl Flow {
    /// A file of macros alone runs its first.
    pub fn new(sources: &Sources) -> Result<Self, MahoFault> {
        let stored = programs(&sources.text(FileId::MAIN));
        let mut parts = stored.iter().filter(|program| program.memory == Memory::Parts);
        let main = parts.next().or(stored.first()).ok_or(MahoFault::NoProgram)?;
        let second_program = parts.next().map(|second| Origin {
            file: FileId::MAIN,
            line: LineNumber::from_index(second.rows.start),
        });
        let frame = Frame::new(sources, FileId::MAIN, main.rows.clone());
        Ok(Self {
            sources: sources.clone(),
            frame,
            callers: Vec::new(),
            macros: HashMap::default(),
            known_rows: HashMap::default(),
            second_program,
        })
    }

    pub fn text(&self) -> &Arc<ProgramText> {
        &self.frame.text
    }

    pub fn origin(&self) -> Origin {
        Origin { file: self.frame.file, line: LineNumber::from_index(self.frame.row) }
    }

    /// Nothing, where the next is not the one below.
    pub fn next_row(&self) -> Option<(Origin, &str)> {
        let Frame { file, text, rows, next, repeats, .. } = &self.frame;
        let goes_on =
            *next < rows.end && repeats.last().is_none_or(|repeat| repeat.rows.end != *next);
        goes_on.then_some((
            Origin { file: *file, line: LineNumber::from_index(*next) },
            text.row(*next)?,
        ))
    }

    pub fn is_in_macro(&self) -> bool {
        !self.callers.is_empty()
    }

    /// At M30.
    pub fn warn_of_unreached(&self, out: &mut Out) {
        fn read(row: &str) -> Row<'_> {
            let Head { number, rest, .. } = Head::of(row);
            Row::Block { number: number.map(|(number, _)| number), words: rest.rest() }
        }
        if !self.is_in_macro() {
            warn_of_unreached(self.text(), self.frame.rows.end, &JUMPS, read, out);
        }
    }

    /// Moves on a row. False at the end of the main program.
    pub fn advance(&mut self) -> bool {
        loop {
            let frame = &mut self.frame;
            match frame.repeats.last_mut().filter(|repeat| repeat.rows.end == frame.next) {
                Some(repeat) if repeat.passes_left > 0 => {
                    (repeat.passes_left, frame.next) = (repeat.passes_left - 1, repeat.rows.start);
                }
                Some(repeat) => {
                    frame.next = repeat.then;
                    frame.repeats.pop();
                }
                None if frame.next < frame.rows.end => {
                    (frame.row, frame.next) = (frame.next, frame.next + 1);
                    return true;
                }
                None => match self.callers.pop() {
                    Some(caller) => self.frame = caller,
                    None => return false,
                },
            }
        }
    }

    fn row_of(&mut self, number: u32) -> Result<usize, CommonFault> {
        let Frame { file, text, rows, .. } = &self.frame;
        let key = (*file, rows.start, number);
        if let Some(&row) = self.known_rows.get(&key) {
            return Ok(row);
        }
        let has_it = |&row: &usize| {
            text.row(row).and_then(|row| Head::of(row).number).is_some_and(|(own, _)| own == number)
        };
        let mut found = rows.clone().filter(has_it);
        let row = found
            .next()
            .filter(|_| found.next().is_none())
            .ok_or(CommonFault::NoSuchBlock { number })?;
        self.known_rows.insert(key, row);
        Ok(row)
    }

    /// `passes` is 1 at least.
    pub fn repeat(&mut self, [first, last]: [u32; 2], passes: u32) -> Result<(), WordFault> {
        let rows = self.row_of(first)?..self.row_of(last)? + 1;
        if rows.is_empty() {
            return Err(MahoFault::Backward.into());
        } else if self.frame.repeats.len() == DEEPEST_REPEAT {
            return Err(CommonFault::NestedTooDeep { most: DEEPEST_REPEAT }.into());
        }
        let then = std::mem::replace(&mut self.frame.next, rows.start);
        self.frame.repeats.push(Repeat { rows, passes_left: passes.saturating_sub(1), then });
        Ok(())
    }

    pub fn jump(&mut self, number: u32, is_taken: bool) -> Result<(), WordFault> {
        let row = self.row_of(number)?;
        if is_taken && self.frame.repeats.last().is_some_and(|repeat| !repeat.rows.contains(&row)) {
            return Err(MahoFault::LeavesRepeat.into());
        }
        self.frame.next = if is_taken { row } else { self.frame.next };
        Ok(())
    }

    /// In this file, in the main program's, or in a file of its own.
    fn find_macro(&self, number: u32) -> Result<Frame, WordFault> {
        let within = |file, is_its: &dyn Fn(&Stored) -> bool| {
            let stored = programs(&self.sources.text(file)).into_iter().find(is_its)?;
            Some(Frame::new(&self.sources, file, stored.rows))
        };
        let is_macro =
            |stored: &Stored| stored.memory == Memory::Macros && stored.number == Some(number);
        if let Some(frame) =
            [self.frame.file, FileId::MAIN].into_iter().find_map(|file| within(file, &is_macro))
        {
            return Ok(frame);
        }
        let file = self.sources.open(&format!("{number}.mm"))?;
        let found = file
            .and_then(|file| within(file, &|stored| stored.number.is_none_or(|own| own == number)));
        Ok(found.ok_or(MahoFault::NoSuchMacro { number })?)
    }

    pub fn call(&mut self, number: u32) -> Result<(), WordFault> {
        if self.callers.len() == DEEPEST_MACRO {
            return Err(CommonFault::NestedTooDeep { most: DEEPEST_MACRO }.into());
        }
        let called =
            self.macros.get(&number).cloned().map_or_else(|| self.find_macro(number), Ok)?;
        self.macros.insert(number, called.clone());
        self.callers.push(std::mem::replace(&mut self.frame, called));
        Ok(())
    }
}
