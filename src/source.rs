//! Program texts, and places in them.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, Mutex};

use serde::{Deserialize, Serialize};

use crate::diagnostic::Diagnostic;
use crate::lock::lock;
use crate::message::Message;

/// A line of a file, counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct LineNumber(u32);

impl LineNumber {
    pub fn from_index(index: usize) -> Self {
        Self(u32::try_from(index).unwrap_or(u32::MAX).saturating_add(1))
    }

    pub fn index(self) -> usize {
        self.0.saturating_sub(1) as usize
    }
}

impl fmt::Display for LineNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// One of the files of a [`Sources`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct FileId(u32);

impl FileId {
    pub const MAIN: Self = Self(0);
}

/// The block that something came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Origin {
    pub file: FileId,
    pub line: LineNumber,
}

/// The bytes of a word within its line.
pub(crate) type Span = Range<usize>;

/// A program's decoded text, with `\n` between its lines. It never changes.
#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct ProgramText {
    name: String,
    text: String,
    line_starts: Vec<u32>,
}

impl ProgramText {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let text = text.into();
        let after_breaks = text.match_indices('\n').map(|(at, _)| at + 1);
        let line_starts = std::iter::once(0)
            .chain(after_breaks)
            .filter(|&start| start < text.len())
            .map_while(|start| u32::try_from(start).ok())
            .collect();
        Self { name: name.into(), text, line_starts }
    }

    /// The name under which messages speak of the file.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn line_count(&self) -> usize {
        self.line_starts.len()
    }

    pub fn line(&self, line: LineNumber) -> Option<&str> {
        let start = *self.line_starts.get(line.index())?;
        self.text.get(start as usize..)?.lines().next()
    }

    pub fn lines(&self) -> impl Iterator<Item = (LineNumber, &str)> {
        self.text.lines().enumerate().map(|(index, text)| (LineNumber::from_index(index), text))
    }
}

/// Finds the programs that a program calls.
pub(crate) trait Library: Send + Sync {
    /// The program with this file name, in any letter case.
    fn find(&self, file_name: &str) -> Result<Option<ProgramText>, Message>;
}

/// A program and those it calls. Each is read once and then frozen, so what runs is what was
/// checked, whatever happens to the files. Clones share the texts.
#[derive(Clone)]
pub(crate) struct Sources {
    main: Arc<ProgramText>,
    called: Arc<Mutex<Vec<CalledProgram>>>,
    library: Option<Arc<dyn Library>>,
}

struct CalledProgram {
    called_as: String,
    text: Arc<ProgramText>,
}

impl Sources {
    /// A text that can call nothing.
    pub fn alone(main: Arc<ProgramText>) -> Self {
        Self { main, called: Arc::default(), library: None }
    }

    pub fn new(main: Arc<ProgramText>, library: Arc<dyn Library>) -> Self {
        Self { library: Some(library), ..Self::alone(main) }
    }

    pub fn text(&self, file: FileId) -> Arc<ProgramText> {
        let Some(index) = (file.0 as usize).checked_sub(1) else {
            return self.main.clone();
        };
        let called = lock(&self.called);
        called.get(index).map_or(&self.main, |program| &program.text).clone()
    }

    /// The called program with this file name, if there is one.
    pub fn open(&self, file_name: &str) -> Result<Option<FileId>, Message> {
        let mut called = lock(&self.called);
        let id = |index: usize| FileId(index as u32 + 1);
        if let Some(index) = called.iter().position(|program| program.called_as == file_name) {
            return Ok(Some(id(index)));
        }
        let Some(library) = &self.library else { return Ok(None) };
        Ok(library.find(file_name)?.map(|text| {
            called.push(CalledProgram { called_as: file_name.into(), text: Arc::new(text) });
            id(called.len() - 1)
        }))
    }

    /// Gives a fault the name of its file and the text of its block.
    pub fn describe(&self, fault: Fault) -> Diagnostic {
        let text = self.text(fault.origin.file);
        let block = text.line(fault.origin.line).unwrap_or_default();
        Diagnostic::error(fault.message).in_file(text.name()).at(
            fault.origin.line,
            block,
            fault.span,
        )
    }
}

/// What is wrong with a block, or doubtful about it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Fault {
    pub origin: Origin,
    pub span: Option<Span>,
    pub message: Message,
}

impl Fault {
    pub fn new(origin: Origin, message: impl Into<Message>) -> Self {
        Self { origin, span: None, message: message.into() }
    }
}
