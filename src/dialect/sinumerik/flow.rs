//! Which block runs next: structures, jumps, repeats and calls.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use foldhash::HashMap;

use super::block::{Search, Target};
use super::fault::SinumerikFault;
use super::outline::{KEYWORDS, Keyword, Outline};
use super::row::{Row, keyword, program_name};
use crate::dialect::Out;
use crate::dialect::cursor::Scanned;
use crate::dialect::fault::CommonFault;
use crate::dialect::unreached::{self, Jumps, warn_of_unreached};
use crate::source::{Fault, FileId, LineNumber, Origin, ProgramText, Sources};

const DEEPEST: usize = 16;
const JUMPS: Jumps = Jumps { codes: &["GOTO"], variables: &['<', '"'] };

#[derive(Clone)]
struct Repeat {
    rows: Range<usize>,
    passes_left: u32,
    /// The row after its REPEAT.
    then: usize,
}

#[derive(Clone)]
struct Program {
    file: FileId,
    text: Arc<ProgramText>,
    rows: Range<usize>,
    /// Most programs run straight through, and never need it.
    outline: Arc<OnceLock<Outline>>,
}

impl Program {
    /// The one after a header with this name, or else the file's first.
    fn find(sources: &Sources, file: FileId, wanted: Option<&str>) -> Option<Self> {
        let text = sources.text(file);
        let heads = text.lines().filter_map(|(line, row)| Some((line.index(), program_name(row)?)));
        let heads: Vec<_> = heads.collect();
        let first = match wanted {
            Some(wanted) => heads.iter().find(|(_, name)| name.eq_ignore_ascii_case(wanted))?.0,
            None => (0..text.line_count())
                .find(|&row| text.row(row).is_some_and(|row| !Row::of(row).body.is_done()))
                .unwrap_or_default(),
        };
        let end =
            heads.iter().map(|&(row, _)| row).find(|&row| row > first).unwrap_or(text.line_count());
        let rows = if wanted.is_some() { first } else { 0 }..end;
        Some(Self { file, rows, text: text.clone(), outline: Arc::default() })
    }

    fn outline(&self) -> &Outline {
        self.outline.get_or_init(|| Outline::of(&self.text, self.rows.clone()))
    }
}

#[derive(Clone)]
struct Frame {
    program: Program,
    /// Of the block in hand, and of the one after it.
    row: usize,
    next: usize,
    repeats: Vec<Repeat>,
}

impl From<Program> for Frame {
    fn from(program: Program) -> Self {
        Self { row: program.rows.start, next: program.rows.start, program, repeats: Vec::new() }
    }
}

#[derive(Clone)]
pub(super) struct Flow {
    sources: Sources,
    frame: Frame,
    callers: Vec<Frame>,
    known: HashMap<String, Program>,
    /// ENDFOR has led back to the next block.
    pub is_next_pass: bool,
}

impl Flow {
    pub fn new(sources: &Sources) -> Self {
        let empty = || Program {
            file: FileId::MAIN,
            text: sources.text(FileId::MAIN),
            rows: 0..0,
            outline: Arc::default(),
        };
        let frame = Program::find(sources, FileId::MAIN, None).unwrap_or_else(empty).into();
        Self {
            sources: sources.clone(),
            frame,
            callers: Vec::new(),
            known: HashMap::default(),
            is_next_pass: false,
        }
    }

    fn origin_of(&self, row: usize) -> Origin {
        Origin { file: self.frame.program.file, line: LineNumber::from_index(row) }
    }

    pub fn origin(&self) -> Origin {
        self.origin_of(self.frame.row)
    }

    pub fn row(&self) -> &str {
        self.frame.program.text.row(self.frame.row).unwrap_or_default()
    }

    /// Nothing, where the next is not the one below.
    pub fn next_row(&self) -> Option<(Origin, &str)> {
        let Frame { program, next, repeats, .. } = &self.frame;
        let goes_on = *next < program.rows.end
            && repeats.last().is_none_or(|repeat| repeat.rows.end != *next);
        goes_on.then_some((self.origin_of(*next), program.text.row(*next)?))
    }

    pub fn way_on(&self) -> LineNumber {
        LineNumber::from_index(self.frame.next)
    }

    pub fn go_to(&mut self, line: LineNumber) {
        self.frame.next = line.index();
    }

    /// Moves on a row. False at the end of the program in hand.
    pub fn advance(&mut self) -> bool {
        let frame = &mut self.frame;
        while let Some(repeat) =
            frame.repeats.last_mut().filter(|repeat| repeat.rows.end == frame.next)
        {
            if repeat.passes_left > 0 {
                (repeat.passes_left, frame.next) = (repeat.passes_left - 1, repeat.rows.start);
                break;
            }
            frame.next = repeat.then;
            frame.repeats.pop();
        }
        let goes_on = frame.next < frame.program.rows.end;
        if goes_on {
            (frame.row, frame.next) = (frame.next, frame.next + 1);
        }
        goes_on
    }

    pub fn follow(&mut self, word: Keyword, holds: bool) -> Result<(), Fault> {
        let outline = self.frame.program.outline();
        if let Some((row, fault)) = &outline.unmatched {
            return Err(Fault::new(self.origin_of(*row), fault.clone()));
        }
        let own_block =
            || Fault::new(self.origin(), SinumerikFault::OwnBlock { word: word.name().into() });
        let partner = *outline.partners.get(&self.frame.row).ok_or_else(own_block)?;
        self.frame.next = match (word, holds) {
            (Keyword::If | Keyword::While | Keyword::For, false) | (Keyword::Else, _) => {
                partner + 1
            }
            (Keyword::EndWhile | Keyword::EndFor | Keyword::EndLoop, _)
            | (Keyword::Until, false) => partner,
            _ => self.frame.next,
        };
        self.is_next_pass = word == Keyword::EndFor;
        Ok(())
    }

    fn find(&self, search: Search, target: &Target, from: usize) -> Result<usize, SinumerikFault> {
        let Program { text, rows, .. } = &self.frame.program;
        let (forward, backward) = match target {
            Target::Label(label) => {
                let rows =
                    self.frame.program.outline().labels.get(label).map_or(&[][..], Vec::as_slice);
                let (before, after) = rows.split_at(rows.partition_point(|&row| row <= from));
                (after.first().copied(), before.last().copied())
            }
            &Target::Number(number) => {
                let has_it = |&row: &usize| {
                    text.row(row).is_some_and(|row| Row::of(row).number == Some(number))
                };
                let forward = (search != Search::Backward)
                    .then(|| (from + 1..rows.end).find(has_it))
                    .flatten();
                (forward, forward.is_none().then(|| (rows.start..=from).rfind(has_it)).flatten())
            }
        };
        let found = forward
            .filter(|_| search != Search::Backward)
            .or(backward.filter(|_| search != Search::Forward));
        found.ok_or_else(|| match target {
            Target::Label(label) => SinumerikFault::NoSuchLabel { label: label.clone() },
            Target::Number(number) => SinumerikFault::NoSuchLabel { label: format!("N{number}") },
        })
    }

    pub fn jump(&mut self, search: Search, target: &Target) -> Result<(), SinumerikFault> {
        match self.find(search, target, self.frame.row) {
            Err(_) if search == Search::IfAny => {}
            found => self.frame.next = found?,
        }
        Ok(())
    }

    pub fn repeat(
        &mut self,
        first: &str,
        last: Option<&str>,
        is_one_block: bool,
        passes: u32,
    ) -> Scanned<()> {
        let (here, label) = (self.frame.row, |name: &str| Target::Label(name.into()));
        let start = self
            .find(Search::Backward, &label(first), here)
            .or_else(|_| self.find(Search::Forward, &label(first), here))?;
        let end =
            match (last, self.find(Search::Forward, &label(last.unwrap_or("ENDLABEL")), start)) {
                _ if is_one_block => start + 1,
                (None, end) if start < here => end.map_or(here, |end| (end + 1).min(here)),
                (_, end) => end? + 1,
            };
        if self.frame.repeats.len() == DEEPEST {
            return Err(CommonFault::NestedTooDeep { most: DEEPEST }.into());
        } else if let Some(passes_left) = passes.checked_sub(1) {
            let then = std::mem::replace(&mut self.frame.next, start);
            self.frame.repeats.push(Repeat { rows: start..end, passes_left, then });
        }
        Ok(())
    }

    /// In this file, in the main program's, or in a file of its own.
    fn program(&self, name: &str) -> Scanned<Program> {
        let within = |file| Program::find(&self.sources, file, Some(name));
        if let Some(program) = [self.frame.program.file, FileId::MAIN].into_iter().find_map(within)
        {
            return Ok(program);
        }
        let file = self
            .sources
            .open(&format!("{name}.spf"))?
            .map_or_else(|| self.sources.open(&format!("{name}.mpf")), |file| Ok(Some(file)))?;
        Ok(file
            .and_then(|file| Program::find(&self.sources, file, None))
            .ok_or(SinumerikFault::UnknownCall { name: name.into() })?)
    }

    pub fn call(&mut self, name: &str) -> Scanned<()> {
        if self.callers.len() == DEEPEST {
            return Err(CommonFault::NestedTooDeep { most: DEEPEST }.into());
        }
        let program = self.known.get(name).cloned().map_or_else(|| self.program(name), Ok)?;
        self.known.insert(name.into(), program.clone());
        self.callers.push(std::mem::replace(&mut self.frame, program.into()));
        Ok(())
    }

    /// At the end of the main program.
    pub fn warn_of_unreached(&self, out: &mut Out) {
        fn read(row: &str) -> unreached::Row<'_> {
            let Row { number, label, mut body, .. } = Row::of(row);
            let mut entries = KEYWORDS.iter().map(|&(name, _)| name).chain(["PROC"]);
            match label.is_some() || entries.any(|name| keyword(&mut body, name)) {
                true => unreached::Row::Entry,
                false => unreached::Row::Block { number, words: body.rest() },
            }
        }
        let Program { text, rows, .. } = &self.frame.program;
        warn_of_unreached(text, rows.end, &JUMPS, read, out);
    }

    pub fn give_back(&mut self) {
        self.callers.pop().into_iter().for_each(|caller| self.frame = caller);
    }
}
