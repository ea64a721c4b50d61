//! Which line runs next: subroutines, branches, loops and jumps.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use foldhash::HashMap;

use super::fault::FlowFault;
use super::scan::Scanner;
use super::statement::{Head, Keyword, Label, Statement};
use super::variables::{Scope, Variables};
use crate::dialect::fault::CommonFault;
use crate::dialect::unreached::{Jumps, Row, warn_of_unreached};
use crate::dialect::{Out, WordFault};
use crate::source::{FileId, LineNumber, Origin, ProgramText, Sources};

const DEEPEST_CALL: usize = 20;
const JUMPS: Jumps = Jumps { codes: &["GOTO", "M99"], variables: &['#', '['] };

/// A line of a file.
#[derive(Clone)]
struct Place {
    file: FileId,
    text: Arc<ProgramText>,
    line: usize,
}

/// The main program, or one call.
#[derive(Clone)]
struct Frame {
    next: Place,
    first_line: usize,
    loops: Vec<Loop>,
    /// How often it runs again before it returns.
    passes_left: u32,
    /// The parameters that it starts with, unless it shares those of its caller.
    arguments: Option<Scope>,
    /// An `if` has failed, and this `elseif` or `else` is its next branch.
    tries_branch_at: Option<usize>,
}

#[derive(Clone)]
struct Loop {
    label: Label,
    opener: Keyword,
    line: usize,
    end: usize,
    passes_left: u32,
}

#[derive(Clone)]
pub(super) struct Flow {
    sources: Sources,
    frame: Frame,
    callers: Vec<Frame>,
    known_programs: HashMap<(FileId, String), Place>,
    /// What has been found from each line, as a loop asks again and again.
    known_lines: HashMap<(Origin, Sought), usize>,
    pub variables: Variables,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sought {
    OneOf(&'static [Keyword]),
    /// In the program that begins at a line.
    Block(u32, usize),
}

impl Frame {
    fn at(next: Place, passes_left: u32, arguments: Option<Scope>) -> Self {
        let first_line = next.line;
        Self { next, first_line, loops: Vec::new(), passes_left, arguments, tries_branch_at: None }
    }
}

impl Place {
    fn heads(&self, from: usize) -> impl Iterator<Item = (usize, Head)> {
        let head = |line| Some((line, Head::of(self.text.line(LineNumber::from_index(line))?)?));
        (from..self.text.line_count()).filter_map(head)
    }

    /// The line after the one with which this subprogram begins.
    fn find_program(&self, name: &str) -> Option<Self> {
        let (line, _) = self.heads(0).find(|(_, head)| match &head.statement {
            Statement::Header(label) | Statement::Labelled(label, Keyword::Sub) => {
                label.program_name().is_some_and(|own| own == name)
            }
            _ => false,
        })?;
        Some(Self { line: line + 1, ..self.clone() })
    }
}

impl Flow {
    pub fn new(sources: &Sources, variables: Variables) -> Self {
        let start = Place { file: FileId::MAIN, text: sources.text(FileId::MAIN), line: 0 };
        let frame = Frame::at(start, 0, None);
        Self {
            sources: sources.clone(),
            frame,
            callers: Vec::new(),
            known_programs: HashMap::default(),
            known_lines: HashMap::default(),
            variables,
        }
    }

    pub fn text(&self) -> &Arc<ProgramText> {
        &self.frame.next.text
    }

    pub fn next_row(&self) -> Option<(Origin, &str)> {
        let Place { file, text, line } = &self.frame.next;
        Some((Origin { file: *file, line: LineNumber::from_index(*line) }, text.row(*line)?))
    }

    pub fn is_in_call(&self) -> bool {
        !self.callers.is_empty()
    }

    /// Moves on a line. False at the end of the file.
    pub fn advance(&mut self) -> bool {
        let has_next = self.frame.next.line < self.text().line_count();
        self.frame.next.line += usize::from(has_next);
        has_next
    }

    fn line(&self) -> usize {
        self.frame.next.line.saturating_sub(1)
    }

    pub fn origin(&self) -> Origin {
        Origin { file: self.frame.next.file, line: LineNumber::from_index(self.line()) }
    }

    fn look_up(
        &mut self,
        sought: Sought,
        search: impl FnOnce(&Frame) -> Option<usize>,
    ) -> Option<usize> {
        match self.known_lines.entry((self.origin(), sought)) {
            Entry::Occupied(known) => Some(*known.get()),
            Entry::Vacant(unknown) => Some(*unknown.insert(search(&self.frame)?)),
        }
    }

    /// The next line with this label and one of these keywords, of which the last closes.
    fn find(&mut self, label: &Label, keywords: &'static [Keyword]) -> Result<usize, FlowFault> {
        let is_it = |(_, head): &(usize, Head)| matches!(&head.statement, Statement::Labelled(other, keyword) if other == label && keywords.contains(keyword));
        let found = self.look_up(Sought::OneOf(keywords), |Frame { next, .. }| {
            Some(next.heads(next.line).find(is_it)?.0)
        });
        let what = match label {
            Label::Fanuc(_) => "END",
            _ => keywords.last().map_or("", |keyword| keyword.name()),
        };
        found.ok_or(FlowFault::Unclosed { what })
    }

    pub fn skip_past(&mut self, label: &Label, opener: Keyword) -> Result<(), FlowFault> {
        self.find(label, closer(opener)).map(|line| self.frame.next.line = line + 1)
    }

    /// Whether this `elseif` or `else` comes after branches that have all failed.
    pub fn tries_branch(&self) -> bool {
        self.frame.tries_branch_at == Some(self.line())
    }

    pub fn branch(&mut self, label: &Label, is_taken: bool) -> Result<(), FlowFault> {
        self.frame.tries_branch_at = None;
        let next = self.find(label, &[Keyword::ElseIf, Keyword::Else, Keyword::EndIf])?;
        if !is_taken {
            (self.frame.next.line, self.frame.tries_branch_at) = (next, Some(next));
        }
        Ok(())
    }

    /// The innermost loop of this label. Those inside it have been left by a jump, and are dropped.
    fn innermost(&mut self, label: &Label) -> Option<&mut Loop> {
        let at = self.frame.loops.iter().rposition(|open| open.label == *label)?;
        self.frame.loops.truncate(at + 1);
        self.frame.loops.last_mut()
    }

    /// At a loop's first line. With no passes, the loop is skipped.
    pub fn open_loop(
        &mut self,
        label: Label,
        opener: Keyword,
        passes: u32,
    ) -> Result<(), FlowFault> {
        let last_pass = self.innermost(&label).is_some().then(|| self.frame.loops.pop()).flatten();
        let end = match last_pass.filter(|open| open.line == self.line()) {
            Some(open) => open.end,
            None => self.find(&label, closer(opener))?,
        };
        match passes.checked_sub(1) {
            None => self.frame.next.line = end + 1,
            Some(passes_left) => {
                self.frame.loops.push(Loop { label, opener, line: self.line(), end, passes_left })
            }
        }
        Ok(())
    }

    pub fn closes_do(&mut self, label: &Label) -> bool {
        self.innermost(label).is_some_and(|open| open.opener == Keyword::Do)
    }

    /// At a loop's last line.
    pub fn close_loop(&mut self, label: &Label, goes_on: bool) -> Result<(), FlowFault> {
        let open = self.innermost(label).ok_or(FlowFault::NoLoop)?;
        self.frame.next.line = match (open.opener, open.passes_left.checked_sub(1)) {
            (Keyword::Repeat, Some(passes_left)) => {
                open.passes_left = passes_left;
                open.line + 1
            }
            (Keyword::Do | Keyword::While, _) if goes_on => open.line,
            _ => {
                self.frame.loops.pop();
                return Ok(());
            }
        };
        Ok(())
    }

    /// `break`, or else `continue`.
    pub fn cut_pass_short(&mut self, label: &Label, leaves: bool) -> Result<(), FlowFault> {
        let opener = self.innermost(label).ok_or(FlowFault::NoLoop)?.opener;
        self.frame.next.line = self.find(label, closer(opener))? + usize::from(leaves);
        self.frame.loops.pop_if(|_| leaves);
        Ok(())
    }

    /// Looks ahead first and then from the top, within the program that is running.
    pub fn go_to(&mut self, number: u32) -> Result<(), FlowFault> {
        let found = self.look_up(
            Sought::Block(number, self.frame.first_line),
            |Frame { next, first_line, .. }| {
                let is_header = |head: &Head| matches!(head.statement, Statement::Header(_));
                let ahead = next.heads(next.line).take_while(|(_, head)| !is_header(head));
                let behind = next.heads(*first_line).take_while(|(line, _)| *line < next.line);
                Some(ahead.chain(behind).find(|(_, head)| head.number == Some(number))?.0)
            },
        );
        self.frame.next.line = found.ok_or(FlowFault::NoSuchBlock { number })?;
        Ok(())
    }

    pub fn begin_again(&mut self) {
        self.frame.next.line = self.frame.first_line;
    }

    /// In this file, in the main program's, or in a file of its own.
    fn locate(&mut self, name: &str) -> Result<Option<Place>, WordFault> {
        let key = (self.frame.next.file, name.to_owned());
        if let Some(place) = self.known_programs.get(&key) {
            return Ok(Some(place.clone()));
        }
        let top = |file| Place { file, text: self.sources.text(file), line: 0 };
        let mut place =
            [key.0, FileId::MAIN].into_iter().find_map(|file| top(file).find_program(name));
        let padded = format!("{name:0>4}");
        for file_name in [
            format!("{name}.nc"),
            format!("{name}.ngc"),
            format!("{padded}.nc"),
            format!("O{padded}.nc"),
        ] {
            if place.is_none()
                && let Some(file) = self.sources.open(&file_name)?
            {
                place = Some(top(file).find_program(name).unwrap_or_else(|| top(file)));
            }
        }
        self.known_programs.extend(place.clone().map(|place| (key, place)));
        Ok(place)
    }

    pub fn has_program(&mut self, name: &str) -> Result<bool, WordFault> {
        Ok(self.locate(name)?.is_some())
    }

    pub fn call(
        &mut self,
        name: &str,
        passes: u32,
        arguments: Option<Scope>,
    ) -> Result<(), WordFault> {
        let start =
            self.locate(name)?.ok_or_else(|| FlowFault::NoSuchProgram { name: name.into() })?;
        if self.callers.len() == DEEPEST_CALL {
            return Err(CommonFault::NestedTooDeep { most: DEEPEST_CALL }.into());
        }
        if let Some(passes_left) = passes.checked_sub(1) {
            arguments.iter().for_each(|scope| self.variables.enter(scope.clone()));
            let called = Frame::at(start, passes_left, arguments);
            self.callers.push(std::mem::replace(&mut self.frame, called));
        }
        Ok(())
    }

    /// Says whether it is back in the caller, and not at the start of another pass.
    pub fn end_pass(&mut self) -> Result<bool, FlowFault> {
        if let Some(passes_left) = self.frame.passes_left.checked_sub(1) {
            (self.frame.passes_left, self.frame.next.line) = (passes_left, self.frame.first_line);
            return Ok(false);
        }
        let caller = self.callers.pop().ok_or(FlowFault::ReturnWithoutCall)?;
        if std::mem::replace(&mut self.frame, caller).arguments.is_some() {
            self.variables.leave();
        }
        Ok(true)
    }

    /// At M2 or M30.
    pub fn warn_of_unreached(&self, out: &mut Out) {
        fn read(row: &str) -> Row<'_> {
            let mut scanner = Scanner::new(row);
            match Head::read(&mut scanner) {
                Ok(Head { statement: Statement::Header(_) | Statement::Labelled(..), .. }) => {
                    Row::Entry
                }
                Ok(Head { number, .. }) => Row::Block { number, words: &row[scanner.offset()..] },
                Err(_) => Row::Block { number: None, words: row },
            }
        }
        if !self.is_in_call() {
            warn_of_unreached(self.text(), self.text().line_count(), &JUMPS, read, out);
        }
    }

    /// Whether only blank lines and tape marks come before this line in its program.
    pub fn is_at_top(&self) -> bool {
        let mut before = self
            .frame
            .next
            .heads(self.frame.first_line)
            .take_while(|(line, _)| *line < self.line());
        before.all(|(_, head)| matches!(head.statement, Statement::Blank | Statement::TapeMark))
    }
}

fn closer(opener: Keyword) -> &'static [Keyword] {
    match opener {
        Keyword::Do => &[Keyword::While],
        Keyword::Repeat => &[Keyword::EndRepeat],
        Keyword::Sub => &[Keyword::EndSub],
        Keyword::Else => &[Keyword::EndIf],
        _ => &[Keyword::EndWhile],
    }
}
