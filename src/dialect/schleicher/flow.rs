//! Which block runs next: jumps and calls.

use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;

use super::block::{Call, Jump};
use super::fault::SchleicherFault;
use super::parameters::Parameter;
use super::reading::HIGHEST_NUMBER;
use crate::dialect::Out;
use crate::dialect::cursor::{Cursor, Scanned};
use crate::dialect::fault::CommonFault;
use crate::dialect::unreached::{Jumps, Row, warn_of_unreached};
use crate::source::{FileId, LineNumber, Origin, ProgramText, Sources};

const DEEPEST_CALL: usize = 4;
const JUMPS: Jumps = Jumps { codes: &["BN"], variables: &['R'] };

fn number_after(sign: &str, row: &str) -> Option<u32> {
    let mut cursor = Cursor::new(row, 0);
    cursor.eat("/");
    cursor.eat(sign).then(|| cursor.digits_if_any(HIGHEST_NUMBER))?
}

pub(super) fn program_number(row: &str) -> Option<u32> {
    number_after("%", row)
}

/// A program under way. `Kept` is what its caller has put aside.
#[derive(Clone)]
pub(super) struct Frame<Kept> {
    file: FileId,
    text: Arc<ProgramText>,
    number: Option<u32>,
    rows: Range<usize>,
    /// Of the block in hand, and of the one after it.
    row: usize,
    next: usize,
    pub counter: Option<Parameter>,
    pub kept: Option<Kept>,
}

impl<Kept> Frame<Kept> {
    /// The program with this number, or else the file's first.
    fn find(sources: &Sources, file: FileId, wanted: Option<u32>) -> Option<Self> {
        let text = sources.text(file);
        let mut heads = text
            .lines()
            .filter_map(|(line, row)| Some((line.index(), program_number(row)?)))
            .peekable();
        let is_remark = |row| {
            text.row(row).is_some_and(|row| row.trim().is_empty() || row.trim().starts_with('('))
        };
        let head = match wanted {
            Some(_) => Some(heads.find(|&(_, number)| Some(number) == wanted)?),
            None => heads.next_if(|&(row, _)| (0..row).all(is_remark)),
        };
        let rows = head.map_or(0, |(row, _)| row + 1)
            ..heads.next().map_or(text.line_count(), |(row, _)| row);
        let (number, row, next) =
            (head.map(|(_, number)| number), rows.start.saturating_sub(1), rows.start);
        drop(heads);
        Some(Self { file, text, number, rows, row, next, counter: None, kept: None })
    }
}

#[derive(Clone)]
pub(super) struct Flow<Kept> {
    sources: Sources,
    pub frame: Frame<Kept>,
    callers: Vec<Frame<Kept>>,
    known: HashMap<u32, Frame<Kept>>,
    /// Where the jumps of each block have led, as a loop asks again and again.
    targets: HashMap<(Origin, Jump), LineNumber>,
}

impl<Kept: Clone> Flow<Kept> {
    pub fn new(sources: &Sources) -> Option<Self> {
        let frame = Frame::find(sources, FileId::MAIN, None)?;
        Some(Self {
            sources: sources.clone(),
            frame,
            callers: Vec::new(),
            known: HashMap::default(),
            targets: HashMap::default(),
        })
    }

    pub fn origin(&self) -> Origin {
        Origin { file: self.frame.file, line: LineNumber::from_index(self.frame.row) }
    }

    pub fn text(&self) -> &ProgramText {
        &self.frame.text
    }

    /// Moves on a row. False at the end of the program in hand.
    pub fn advance(&mut self) -> bool {
        let frame = &mut self.frame;
        let goes_on = frame.next < frame.rows.end;
        if goes_on {
            (frame.row, frame.next) = (frame.next, frame.next + 1);
        }
        goes_on
    }

    pub fn next_row(&self) -> Option<(Origin, &str)> {
        let Frame { file, text, rows, next, .. } = &self.frame;
        (*next < rows.end).then_some((
            Origin { file: *file, line: LineNumber::from_index(*next) },
            text.row(*next)?,
        ))
    }

    pub fn way_on(&self) -> LineNumber {
        LineNumber::from_index(self.frame.next)
    }

    pub fn go_to(&mut self, line: LineNumber) {
        self.frame.next = line.index();
    }

    /// The nearest block with that number. A search backward begins with the block in hand.
    pub fn target(&mut self, jump: Jump) -> Result<LineNumber, CommonFault> {
        let (key, Jump { number, is_backward }) = ((self.origin(), jump), jump);
        if let Some(&line) = self.targets.get(&key) {
            return Ok(line);
        }
        let Frame { text, rows, next, .. } = &self.frame;
        let has_it =
            |&row: &usize| text.row(row).and_then(|row| number_after("N", row)) == Some(number);
        let row = if is_backward {
            (rows.start..*next).rfind(has_it)
        } else {
            (*next..rows.end).find(has_it)
        };
        let line = row.map(LineNumber::from_index).ok_or(CommonFault::NoSuchBlock { number })?;
        Ok(*self.targets.entry(key).or_insert(line))
    }

    pub fn is_running(&self, is_it: impl Fn(u32) -> bool) -> bool {
        self.callers.iter().chain([&self.frame]).any(|frame| frame.number.is_some_and(&is_it))
    }

    /// In this file, in the main program's, or in a file of its own.
    fn find(&self, number: u32) -> Scanned<Frame<Kept>> {
        let within = |file| Frame::find(&self.sources, file, Some(number));
        if let Some(frame) = [self.frame.file, FileId::MAIN].into_iter().find_map(within) {
            return Ok(frame);
        }
        let file = self.sources.open(&format!("{number}.xcx"))?;
        let frame =
            file.and_then(|file| within(file).or_else(|| Frame::find(&self.sources, file, None)));
        Ok(Frame {
            number: Some(number),
            ..frame.ok_or(CommonFault::NoSuchProgram { name: format!("%{number}") })?
        })
    }

    pub fn call(&mut self, Call { number, counter }: Call, kept: Kept) -> Scanned<()> {
        if self.is_running(|other| other == number) {
            return Err(SchleicherFault::Recursion { number }.into());
        } else if self.callers.len() == DEEPEST_CALL {
            return Err(CommonFault::NestedTooDeep { most: DEEPEST_CALL }.into());
        }
        let called = self.known.get(&number).cloned().map_or_else(|| self.find(number), Ok)?;
        self.known.insert(number, called.clone());
        self.callers.push(std::mem::replace(
            &mut self.frame,
            Frame { counter, kept: Some(kept), ..called },
        ));
        Ok(())
    }

    /// At the block that ends the run.
    pub fn warn_of_unreached(&self, out: &mut Out) {
        fn read(row: &str) -> Row<'_> {
            let number = number_after("N", row);
            let is_head = |c: char| matches!(c, '/' | 'N' | 'n' | ' ' | '0'..='9');
            Row::Block {
                number,
                words: if number.is_some() { row.trim_start_matches(is_head) } else { row },
            }
        }
        // A comparison or a slash in the block may pass over its end, and then the next one runs.
        let is_certain = out.origin == self.origin()
            && self
                .text()
                .row(self.frame.row)
                .is_some_and(|row| !row.contains(['<', '>', '=', '/']));
        if self.callers.is_empty() && is_certain {
            warn_of_unreached(self.text(), self.frame.rows.end, &JUMPS, read, out);
        }
    }

    pub fn begin_again(&mut self) {
        self.frame.next = self.frame.rows.start;
    }

    /// Gives what the caller has put aside. Nothing, in the main program.
    pub fn give_back(&mut self) -> Option<Kept> {
        let caller = self.callers.pop()?;
        std::mem::replace(&mut self.frame, caller).kept
    }
}
