//! The one stream of steps that running, previewing, checking and tracing all read.

use std::sync::Arc;

use super::{Dialect, Progress, Translator};
use crate::catalog::{Catalogs, Offsets, ToolNumber};
use crate::geometry::{Position, Turn, WorkFrame};
use crate::message::messages;
use crate::source::{Fault, Origin, Sources};
use crate::toolpath::{Instruction, Step, Toolpath};

/// Nested repeats can ask for more blocks than any machine will live to run.
const MOST_BLOCKS: u32 = 5_000_000;

messages! {
    enum RunFault {
        TooManyBlocks => "The program runs more than {MOST_BLOCKS} blocks", "Check the counts of its repeats and calls.";
    }
}

/// What a program finds when it starts.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Start {
    pub catalogs: Arc<Catalogs>,
    pub position: Position<WorkFrame>,
    pub offsets: Offsets,
    pub tool: Option<ToolNumber>,
    pub spindle: Option<Turn>,
    pub skips_marked_blocks: bool,
    /// The text is one block, typed in MDI.
    pub is_mdi: bool,
}

/// Yields a program's steps as they are asked for, and ends after the first fault. A clone goes on
/// from the same place.
pub(crate) struct Interpreter {
    translator: Box<dyn Translator>,
    toolpath: Toolpath,
    instructions: Vec<(Origin, Instruction)>,
    blocks_run: u32,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Translating,
    Draining,
    Failed,
}

impl Interpreter {
    pub fn new(dialect: Dialect, sources: &Sources, start: &Start) -> Result<Self, Fault> {
        Ok(Self::with(dialect.language().translator(sources, start)?, start))
    }

    /// An interpreter for the next MDI block, with the modal state that this one has reached.
    pub fn continued(&self, sources: &Sources, start: &Start) -> Result<Self, Fault> {
        Ok(Self::with(self.translator.continued(sources, start)?, start))
    }

    fn with(translator: Box<dyn Translator>, start: &Start) -> Self {
        let toolpath = Toolpath::starting_at(start.position);
        Self {
            translator,
            toolpath,
            instructions: Vec::new(),
            blocks_run: 0,
            state: State::Translating,
        }
    }

    fn translate_block(&mut self) -> Result<State, Fault> {
        let progress = self.translator.translate_block(&mut self.instructions)?;
        self.blocks_run += 1;
        for (origin, instruction) in self.instructions.drain(..) {
            if self.blocks_run > MOST_BLOCKS {
                return Err(Fault::new(origin, RunFault::TooManyBlocks));
            }
            self.toolpath.push(origin, instruction)?;
        }
        match progress {
            Progress::Continues => Ok(State::Translating),
            Progress::Ended => self.toolpath.finish().map(|()| State::Draining),
        }
    }
}

impl Iterator for Interpreter {
    type Item = Result<Step, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        while self.state != State::Failed {
            if let Some(step) = self.toolpath.pull() {
                return Some(Ok(step));
            }
            if self.state == State::Draining {
                break;
            }
            match self.translate_block() {
                Ok(state) => self.state = state,
                Err(fault) => {
                    self.state = State::Failed;
                    return Some(Err(fault));
                }
            }
        }
        None
    }
}

impl Clone for Interpreter {
    fn clone(&self) -> Self {
        Self {
            translator: self.translator.boxed_clone(),
            toolpath: self.toolpath.clone(),
            instructions: Vec::new(),
            ..*self
        }
    }
}
