//! The dialog line: one entry being typed, or one question.

use crossterm::event::{KeyCode, KeyModifiers};
use tui_input::{Input, InputRequest};

use super::Panel;
use super::action::Place;
use super::entries::Entry;
use super::key::Key;
use crate::control::{Command, Mode, Need};
use crate::diagnostic::Diagnostic;
use crate::geometry::Axis;
use crate::message::Message;

const LONGEST_ENTRY: usize = 500;

pub(super) enum Dialog {
    Prompt(Prompt),
    Question(Question),
}

pub(super) struct Prompt {
    pub entry: Entry,
    pub input: Input,
    /// The text is a proposal, which the first character typed replaces.
    pub is_proposal: bool,
}

pub(super) struct Question {
    pub text: Message,
    pub on_yes: Consequence,
}

pub(super) enum Consequence {
    Send(Command),
    ChangeMode(Mode),
    Quit,
    TakeOver,
}

impl Prompt {
    fn edit(&mut self, request: InputRequest) {
        let replaces =
            matches!(request, InputRequest::InsertChar(_) | InputRequest::DeleteNextChar);
        if std::mem::take(&mut self.is_proposal) && replaces {
            self.input.reset();
        }
        self.input.handle(request);
    }
}

impl Panel {
    pub(super) fn prompt(&mut self, entry: Entry, text: impl Into<String>) {
        let input = Input::new(text.into());
        self.dialog = Some(Dialog::Prompt(Prompt { entry, input, is_proposal: false }));
    }

    pub(super) fn propose(&mut self, entry: Entry, text: impl ToString) {
        let input = Input::new(text.to_string());
        self.dialog = Some(Dialog::Prompt(Prompt { entry, input, is_proposal: true }));
    }

    pub(super) fn ask(&mut self, text: impl Into<Message>, on_yes: Consequence) {
        self.dialog = Some(Dialog::Question(Question { text: text.into(), on_yes }));
    }

    pub(super) fn is_asking_to_quit(&self) -> bool {
        matches!(self.dialog, Some(Dialog::Question(Question { on_yes: Consequence::Quit, .. })))
    }

    /// Types into the open prompt, or opens the one that this text begins. False if there is none.
    pub(super) fn type_text(&mut self, text: &str) -> bool {
        let Some(first) = text.trim_start().chars().next().or(text.chars().next()) else {
            return false;
        };
        let begins_block = first.is_alphabetic() || "/;(".contains(first);
        let (entry, need) = match self.place() {
            Place::Prompt => (None, None),
            Place::Manual | Place::Probing if Axis::from_letter(first).is_some() => {
                (Some(Ok(Entry::Coordinates)), Some(Need::SetUp))
            }
            Place::Mdi if begins_block => (Some(Ok(Entry::MdiBlock)), Some(Need::NoRun)),
            Place::Editor if begins_block => (Some(self.new_block(1)), Some(Need::NoRun)),
            Place::Programs => (Some(Ok(Entry::ProgramName)), Some(Need::NoRun)),
            Place::Tools => (Some(Ok(Entry::ToolNumber)), Some(Need::ToolData)),
            Place::Machine if first == '/' => (Some(Ok(Entry::Port)), Some(Need::NoRun)),
            Place::Zeros if Axis::from_letter(first).is_some() => {
                (Some(Ok(Entry::Zero(self.zero_at_cursor()))), Some(Need::NoRun))
            }
            Place::Parameters => (Some(Ok(Entry::ParameterNumber)), None),
            _ => return false,
        };
        match self.permit(need).and(entry.transpose()) {
            Ok(Some(entry)) => self.prompt(entry, ""),
            Ok(None) => {}
            Err(refusal) => self.refusal = Some(refusal),
        }
        if let Some(Dialog::Prompt(prompt)) = &mut self.dialog {
            let room = LONGEST_ENTRY.saturating_sub(prompt.input.value().chars().count());
            for character in crate::message::printable(text).chars().take(room) {
                prompt.edit(InputRequest::InsertChar(character));
            }
        }
        true
    }

    /// False if the key is none of those that edit a line.
    pub(super) fn edit_prompt(&mut self, key: Key) -> bool {
        let (false, Some(Dialog::Prompt(prompt))) = (self.shows_help, &mut self.dialog) else {
            return false;
        };
        prompt.edit(match (key.code, key.modifiers == KeyModifiers::CONTROL) {
            (KeyCode::Backspace, _) | (KeyCode::Char('h'), true) => InputRequest::DeletePrevChar,
            (KeyCode::Delete, _) => InputRequest::DeleteNextChar,
            (KeyCode::Left, false) => InputRequest::GoToPrevChar,
            (KeyCode::Right, false) => InputRequest::GoToNextChar,
            (KeyCode::Left, true) => InputRequest::GoToPrevWord,
            (KeyCode::Right, true) => InputRequest::GoToNextWord,
            (KeyCode::Home, _) | (KeyCode::Char('a'), true) => InputRequest::GoToStart,
            (KeyCode::End, _) | (KeyCode::Char('e'), true) => InputRequest::GoToEnd,
            (KeyCode::Char('w'), true) => InputRequest::DeletePrevWord,
            (KeyCode::Char('u'), true) => InputRequest::DeleteLine,
            _ => return false,
        });
        true
    }

    /// An entry that is refused stays open as it was typed.
    pub(super) fn accept(&mut self) -> Result<(), Diagnostic> {
        match self.dialog.take() {
            Some(Dialog::Prompt(mut prompt)) => {
                self.take_over(prompt.entry.clone(), prompt.input.value()).inspect_err(|fault| {
                    if let Some(place) = fault.place().filter(|_| fault.file().is_none()) {
                        prompt
                            .input
                            .handle(InputRequest::SetCursor(place.column - 1 + place.width));
                    }
                    prompt.is_proposal = prompt.entry.is_single_value();
                    self.dialog = Some(Dialog::Prompt(prompt));
                })
            }
            Some(Dialog::Question(question)) => match question.on_yes {
                Consequence::Send(command) => self.send(command),
                Consequence::ChangeMode(mode) => self.change_mode(mode),
                Consequence::Quit => self.send(Command::ShutDown).map(|()| self.has_quit = true),
                Consequence::TakeOver => {
                    self.link.tell(&crate::remote::Request::TakeOver);
                    Ok(())
                }
            },
            None => Ok(()),
        }
    }
}
