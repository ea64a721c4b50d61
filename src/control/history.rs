//! The texts that the chosen program has had, for undo and redo.

use std::collections::VecDeque;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::source::ProgramText;

const MOST_STEPS: usize = 200;
const MOST_BYTES: usize = 100 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Retrace {
    Undo,
    Redo,
}

#[derive(Debug, Default)]
pub(super) struct History {
    texts: VecDeque<Arc<ProgramText>>,
    present: usize,
}

impl History {
    /// A text that has come from elsewhere has no past: undoing must not wipe out a stranger's work.
    fn holds(&self, text: &Arc<ProgramText>) -> bool {
        self.texts.get(self.present).is_some_and(|present| Arc::ptr_eq(present, text))
    }

    pub fn record(&mut self, before: Arc<ProgramText>, after: Arc<ProgramText>) {
        if !self.holds(&before) {
            (self.texts, self.present) = ([before].into(), 0);
        }
        self.texts.truncate(self.present + 1);
        self.texts.push_back(after);
        let bytes = |texts: &VecDeque<Arc<ProgramText>>| {
            texts.iter().map(|text| text.text().len()).sum::<usize>()
        };
        while self.texts.len() > MOST_STEPS + 1
            || (self.texts.len() > 2 && bytes(&self.texts) > MOST_BYTES)
        {
            self.texts.pop_front();
        }
        self.present = self.texts.len() - 1;
    }

    fn neighbour(&self, way: Retrace) -> Option<usize> {
        self.present.checked_add_signed(if way == Retrace::Undo { -1 } else { 1 })
    }

    pub fn next_to(&self, text: &Arc<ProgramText>, way: Retrace) -> Option<&Arc<ProgramText>> {
        self.texts.get(self.neighbour(way)?).filter(|_| self.holds(text))
    }

    /// The neighbour has been saved, and is now this text.
    pub fn step(&mut self, way: Retrace, saved: Arc<ProgramText>) {
        if let Some(at) = self.neighbour(way).filter(|&at| at < self.texts.len()) {
            (self.present, self.texts[at]) = (at, saved);
        }
    }
}
