//! The programming languages. Each is a parser and a translation into toolpath instructions.

mod interpreter;
mod poselesta;

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

pub(crate) use interpreter::{Interpreter, Start};

use crate::catalog::Parameters;
use crate::diagnostic::Diagnostic;
use crate::message::{Message, messages};
use crate::source::{Fault, LineNumber, Origin, Sources, Span};
use crate::toolpath::{ActiveCodes, Instruction};

messages! {
    pub(crate) enum DialectFault {
        Unknown { name: String, known: String } => "There is no dialect \"{name}\"", "Choose one of: {known}.";
        Undecided { known: String } =>
            "The file's name does not tell its dialect, and the same codes mean different things on different controls",
            "Give --dialect, or one of these extensions: {known}.";
    }
}

/// The language of one family of controls.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Dialect {
    /// Elesta Poselesta II.
    Poselesta,
}

impl Dialect {
    pub(crate) const ALL: [Self; 1] = [Self::Poselesta];
    /// The dialect of new programs, and of MDI while no program is chosen.
    pub(crate) const DEFAULT: Self = Self::Poselesta;

    pub(crate) fn language(self) -> &'static dyn Language {
        match self {
            Self::Poselesta => &poselesta::Poselesta,
        }
    }

    /// The dialect that a file's extension stands for. It is never guessed from the blocks.
    pub(crate) fn of_file(path: &Path) -> Result<Self, DialectFault> {
        let extension = path.extension().unwrap_or_default();
        Self::ALL
            .into_iter()
            .find(|dialect| extension.eq_ignore_ascii_case(dialect.language().extension()))
            .ok_or_else(|| {
                let known = Self::ALL.map(|dialect| format!(".{}", dialect.language().extension()));
                DialectFault::Undecided { known: known.join(", ") }
            })
    }
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.language().name())
    }
}

impl FromStr for Dialect {
    type Err = Diagnostic;
    fn from_str(name: &str) -> Result<Self, Diagnostic> {
        let names = Self::ALL.map(|dialect| dialect.language().name());
        Self::ALL
            .into_iter()
            .find(|dialect| name.eq_ignore_ascii_case(dialect.language().name()))
            .ok_or_else(|| {
                DialectFault::Unknown { name: name.into(), known: names.join(", ") }.into()
            })
    }
}

/// All that the rest of the program knows of a dialect.
pub(crate) trait Language: Sync {
    fn name(&self) -> &'static str;

    fn extension(&self) -> &'static str;

    /// The modal codes in force before any block.
    fn initial_codes(&self) -> ActiveCodes;

    fn translator(&self, sources: &Sources, start: &Start) -> Result<Box<dyn Translator>, Fault>;

    /// Checks what can be checked of a block without knowing its program.
    fn check_block(&self, block: &str, parameters: &Parameters) -> Result<(), WordFault>;

    /// Makes a change to a program's lines and keeps its block numbers and jump targets in order.
    fn edit(&self, lines: &mut Vec<String>, edit: &Edit) -> Result<(), WordFault>;

    /// Every address and code, with its meaning.
    fn help(&self) -> Vec<Explanation>;

    /// The meaning of the word that ends at or spans the byte `at` of a block.
    fn explain(&self, block: &str, at: usize) -> Option<Explanation>;
}

/// A program being translated, with its modal state.
pub(crate) trait Translator: Send {
    /// Translates the next block that runs.
    fn translate_block(&mut self, out: &mut Vec<(Origin, Instruction)>) -> Result<Progress, Fault>;

    /// A translator for the next MDI block, which inherits this one's modal state.
    fn continued(&self, sources: &Sources, start: &Start) -> Result<Box<dyn Translator>, Fault>;

    fn boxed_clone(&self) -> Box<dyn Translator>;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    Continues,
    Ended,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Edit {
    /// The new block becomes this line.
    Insert {
        line: LineNumber,
        block: String,
    },
    Replace {
        line: LineNumber,
        block: String,
    },
    Delete {
        line: LineNumber,
    },
}

/// What is wrong in a block whose place is not known here.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct WordFault {
    pub span: Option<Span>,
    pub message: Message,
}

impl WordFault {
    pub fn new(span: &Span, message: impl Into<Message>) -> Self {
        Self { span: Some(span.clone()), message: message.into() }
    }

    pub fn at(self, origin: Origin) -> Fault {
        Fault { origin, span: self.span, message: self.message }
    }

    /// For a block that has been typed, and stands in no file yet.
    pub fn in_block(self, line: LineNumber, block: &str) -> Diagnostic {
        Diagnostic::error(self.message).at(line, block, self.span)
    }
}

impl<M: Into<Message>> From<M> for WordFault {
    fn from(message: M) -> Self {
        Self { span: None, message: message.into() }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Explanation {
    pub word: String,
    pub meaning: Message,
}
