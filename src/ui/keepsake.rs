//! What the control keeps of the screen, for whoever comes back after a lost terminal.

use serde::{Deserialize, Serialize};

use super::dialog::Dialog;
use super::entries::Entry;
use super::lists::Cursors;
use super::perform::JogStep;
use super::{Page, Panel};
use crate::control::{Command, Mode};
use crate::geometry::Plane;

#[derive(Serialize, Deserialize)]
struct Keepsake {
    mode: Mode,
    page: Option<Page>,
    prompt: Option<(Entry, String)>,
    /// What a block that is being changed was.
    block_at_cursor: Option<String>,
    cursors: Cursors,
    jog_step: JogStep,
    view: Option<Plane>,
    mdi_history: Vec<String>,
}

impl Panel {
    /// Enough of the block at the cursor to know it again.
    fn start_of_block(&self) -> Option<String> {
        self.block_at_cursor().map(|(_, block)| block.chars().take(200).collect())
    }

    pub(super) fn keepsake(&self) -> String {
        let keepsake = Keepsake {
            mode: self.snapshot.situation.mode,
            page: self.page,
            prompt: match &self.dialog {
                Some(Dialog::Prompt(prompt)) => {
                    Some((prompt.entry.clone(), prompt.input.value().into()))
                }
                _ => None,
            },
            block_at_cursor: self.start_of_block(),
            cursors: self.cursors.clone(),
            jog_step: self.jog_step,
            view: self.view,
            mdi_history: self.mdi_history.clone(),
        };
        serde_json::to_string(&keepsake).unwrap_or_default()
    }

    pub(super) fn restore(&mut self, keepsake: &str) {
        let Ok(kept) = serde_json::from_str::<Keepsake>(keepsake) else { return };
        let situation = self.snapshot.situation;
        // A control that has been started anew is in MANUAL. Its alarm must stay in view.
        if situation.mode != kept.mode && !situation.has_run() && self.snapshot.alarm.is_none() {
            self.refusal = self.send(Command::SelectMode(kept.mode)).err();
        }
        (self.page, self.cursors, self.jog_step) = (kept.page, kept.cursors, kept.jog_step);
        (self.view, self.mdi_history) = (kept.view, kept.mdi_history);
        let block = self.start_of_block();
        match kept.prompt {
            // The file has changed meanwhile, so the text must not replace what stands there now.
            Some((Entry::ChangedBlock(line), text)) if block != kept.block_at_cursor => {
                self.prompt(Entry::NewBlock(line), text);
            }
            Some((entry, text)) => self.prompt(entry, text),
            None => {}
        }
    }
}
