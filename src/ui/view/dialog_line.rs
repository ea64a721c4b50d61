//! The dialog line: the entry being typed, a message and its remedy, or what to do next.

use ratatui::Frame;
use ratatui::layout::{Margin, Rect};
use ratatui::style::Stylize;
use ratatui::text::{Line, Span};

use super::draw_lines;
use crate::catalog::ToolNumber;
use crate::control::{MDI_NAME, Mode, Phase, Wait};
use crate::diagnostic::Diagnostic;
use crate::geometry::{Clock, Percent};
use crate::message::{Message, messages};
use crate::source::LineNumber;
use crate::ui::Panel;
use crate::ui::action::{Action, Place};
use crate::ui::dialog::{Dialog, Prompt};
use crate::ui::theme::Role;

const FEWEST_ROWS: usize = 2;
const MOST_ROWS: usize = 5;

messages! {
    enum Hint {
        Manual => "Jog to the workpiece, then press SET ZERO.", "The keys in the top row change the mode.";
        Mdi { start: String } => "Type a block, as in G00 X50 Y20, and press {start} to run it.";
        MdiLoaded { start: String, enter: String } => "The block is in order. {start} runs it, {enter} changes it.";
        NoProgram => "Press CHOOSE PROGRAM to open a program or to make one.";
        Auto { start: String } => "{start} runs the program from its first block.";
        Single { start: String } => "{start} runs the program one movement at a time.";
        HasWarnings { count: usize } => "Warnings: {count}. They are shown before it starts.";
        Ended { time: Clock, start: String } => "The program has ended, after {time}.", "{start} runs it again.";
        Running { up: String, down: String } => "Ctrl+C stops on the path. {up} and {down} turn the feed override.";
        NoOverride { up: String } => "The feed override is at 0 %.", "{up} turns it up, and the axes go on.";
        Held { start: String } => "Stopped on the path. {start} resumes, CANCEL RUN gives up.";
        SingleStep { start: String } => "{start} goes on with the marked block.";
        ProgrammedStop { start: String } => "Programmed stop: spindle and coolant are off.", "{start} goes on.";
        ToolChange { tool: ToolNumber, name: String, enter: String } => "Tool change: put in {tool} {name}", "Then confirm with {enter}.";
        AnyToolChange { enter: String } => "Tool change", "Confirm with {enter} when it is done.";
        Confirmed { start: String } => "Confirmed. {start} goes on.";
        Warnings { enter: String, back: String } => "Nothing has moved yet. {enter} accepts the warnings, {back} gives up.";
        Editor { enter: String } => "Type a block to insert it below the cursor. {enter} changes the one at the cursor.", "Every change is saved at once.";
        Programs { enter: String } => "{enter} opens the program at the cursor.", "Or type a number or a name, old or new. 89 and 99 are the catalogs.";
        Tools { enter: String } => "{enter} changes the tool at the cursor. Type a number for a new one.";
        NoEffect => "This value is kept, but nothing acts on it.";
        Page { back: String } => "{back} closes this page.";
        Answer { enter: String, back: String } => "{enter}: yes  {back}: no";
        Entry { enter: String, back: String } => "{enter}: OK  {back}: close";
        InLine { line: LineNumber, cause: String } => "Line {line}: {cause}";
        InFile { file: String, cause: String } => "{file}: {cause}";
    }
}

pub(super) struct DialogLine {
    lines: Vec<Line<'static>>,
    /// The column of the text cursor in the first row.
    cursor: Option<u16>,
}

impl DialogLine {
    pub fn height(&self) -> u16 {
        self.lines.len().clamp(FEWEST_ROWS, MOST_ROWS) as u16
    }

    pub fn draw(self, frame: &mut Frame, area: Rect) {
        let area = area.inner(Margin::new(1, 0));
        if let Some(column) = self.cursor {
            frame.set_cursor_position((area.x + column.min(area.width), area.y));
        }
        draw_lines(self.lines, area, frame.buffer_mut());
    }
}

/// Puts a note at the right end of a line, and says whether there was room for it.
fn append_right(line: &mut Line<'static>, note: Span<'static>, width: u16) -> bool {
    let gap = usize::from(width).saturating_sub(line.width() + note.width());
    if gap >= 2 {
        line.extend([" ".repeat(gap).into(), note]);
    }
    gap >= 2
}

impl Panel {
    pub(super) fn dialog_line(&self, screen_width: u16) -> DialogLine {
        let width = screen_width.saturating_sub(2);
        let (enter, back) = (self.key_for(Action::Accept), self.key_for(Action::Back));
        let refusal = self.refusal.as_ref().map(|refusal| self.fault_lines(refusal, width));
        let mut cursor = None;
        let lines = match &self.dialog {
            Some(Dialog::Prompt(prompt)) => {
                let (entry, column) = self.entry_line(prompt, width, Hint::Entry { enter, back });
                cursor = Some(column).filter(|_| !self.shows_help);
                let below = refusal.unwrap_or_else(|| self.explanation(prompt, width));
                [vec![entry], below].concat()
            }
            Some(Dialog::Question(question)) => {
                let mut lines = self.message_lines(&question.text, Role::Warning, width);
                let keys = self.span(Hint::Answer { enter, back }, Role::Key);
                if !lines.first_mut().is_some_and(|line| append_right(line, keys.clone(), width)) {
                    lines.push(keys.into());
                }
                lines
            }
            None => refusal
                .or_else(|| self.standing_fault().map(|fault| self.fault_lines(fault, width)))
                .unwrap_or_else(|| {
                    let (hint, role) = self.hint();
                    self.message_lines(&hint, role, width)
                }),
        };
        DialogLine { lines, cursor }
    }

    fn message_lines(&self, message: &Message, role: Role, width: u16) -> Vec<Line<'static>> {
        let advice = message.advice.iter().flat_map(|text| self.wrapped(text, Role::Text, width));
        self.wrapped(message, role, width).into_iter().chain(advice).collect()
    }

    fn fault_lines(&self, fault: &Diagnostic, width: u16) -> Vec<Line<'static>> {
        let mut message = fault.message().clone();
        let is_typed = fault.file().is_none_or(|file| file == MDI_NAME);
        if let Some(place) = fault.place().filter(|_| !is_typed) {
            message.text = Hint::InLine { line: place.line, cause: message.text }.to_string();
        }
        let is_elsewhere = fault.place().is_none() || self.line_in_program(fault).is_none();
        if let Some(file) = fault.file().filter(|_| is_elsewhere && !is_typed) {
            message.text = Hint::InFile { file: file.into(), cause: message.text }.to_string();
        }
        message.text.insert_str(0, "! ");
        self.message_lines(&message, Role::Error, width)
    }

    /// An alarm, or else the error that would bar a start.
    fn standing_fault(&self) -> Option<&Diagnostic> {
        let found = self.snapshot.report.as_ref().and_then(|report| report.error.as_ref());
        let is_written = self.snapshot.program.as_ref().is_some_and(|text| text.line_count() > 0);
        let matters = match self.place() {
            Place::Run | Place::Mdi => true,
            Place::Editor => is_written,
            _ => false,
        };
        self.snapshot.alarm.as_ref().or(found.filter(|_| matters))
    }

    /// The label and the text, and the cursor's column.
    fn entry_line(&self, prompt: &Prompt, width: u16, keys: Hint) -> (Line<'static>, u16) {
        let label = self.span(format_args!("{}: ", self.request(&prompt.entry)), Role::Title);
        let room = usize::from(width).saturating_sub(label.width() + 1).max(1);
        let scroll = prompt.input.visual_scroll(room);
        let column = label.width() + prompt.input.visual_cursor().saturating_sub(scroll);
        let faulty = self.refusal.as_ref().filter(|fault| fault.file().is_none());
        let faulty = faulty.and_then(Diagnostic::place).map(|at| at.column..at.column + at.width);
        let mut line = Line::from(label);
        line.extend((1..).zip(prompt.input.value().chars()).skip(scroll).map(|(at, character)| {
            match &faulty {
                Some(word) if word.contains(&at) => self.span(character, Role::Error).underlined(),
                _ if prompt.is_proposal => self.span(character, Role::Selected),
                _ => self.span(character, Role::Text),
            }
        }));
        append_right(&mut line, self.span(keys, Role::Faint), width);
        (line, column as u16)
    }

    fn explanation(&self, prompt: &Prompt, width: u16) -> Vec<Line<'static>> {
        let text = prompt.input.value();
        let at = text.char_indices().nth(prompt.input.cursor()).map_or(text.len(), |(at, _)| at);
        let word = self.snapshot.dialect.language().explain(text, at);
        let text = match word.filter(|_| prompt.entry.is_block()) {
            Some(word) => format!("{}: {}", word.word, word.meaning),
            None => self.request(&prompt.entry).advice.unwrap_or_default(),
        };
        self.wrapped(text, Role::Text, width)
    }

    fn hint(&self) -> (Message, Role) {
        let key = |action| self.key_for(action);
        let back = key(Action::Back);
        let hint = match self.place() {
            Place::Mdi | Place::Run => return self.run_hint(),
            Place::Manual => Hint::Manual,
            Place::Editor if self.snapshot.program.is_none() => Hint::NoProgram,
            Place::Editor => Hint::Editor { enter: key(Action::ChangeBlock) },
            Place::Programs => Hint::Programs { enter: key(Action::OpenProgram) },
            Place::Tools => Hint::Tools { enter: key(Action::ChangeTool) },
            Place::Parameters => {
                let number = self.parameter_at_cursor();
                let mut message = number.spec().meaning();
                message.text = message.advice.take().unwrap_or_default();
                message.advice = (!number.has_effect()).then(|| Hint::NoEffect.to_string());
                return (message, Role::Text);
            }
            Place::Warnings => Hint::Warnings { enter: key(Action::Confirm), back },
            _ => Hint::Page { back },
        };
        (hint.into(), Role::Text)
    }

    fn run_hint(&self) -> (Message, Role) {
        let (snapshot, key) = (&self.snapshot, |action| self.key_for(action));
        let (start, enter, up) =
            (key(Action::NcStart), key(Action::Confirm), key(Action::OverrideUp));
        let hint = match snapshot.situation.phase {
            Phase::Ready | Phase::Moving => return (self.start_hint(start, enter), Role::Text),
            Phase::Running if snapshot.feed_override == Percent(0) => Hint::NoOverride { up },
            Phase::Checking | Phase::Running => {
                return (Hint::Running { up, down: key(Action::OverrideDown) }.into(), Role::Text);
            }
            Phase::Braking | Phase::Held => Hint::Held { start },
            Phase::Waiting(Wait::SingleStep) => Hint::SingleStep { start },
            Phase::Waiting(Wait::ProgrammedStop) => Hint::ProgrammedStop { start },
            Phase::Waiting(Wait::Confirmed | Wait::Warnings) => Hint::Confirmed { start },
            Phase::Waiting(Wait::ToolChange) => match snapshot.tool {
                Some(tool) => {
                    let name = snapshot.catalogs.tools.get(tool).map(|tool| tool.name.clone());
                    Hint::ToolChange { tool, name: name.unwrap_or_default(), enter }
                }
                None => Hint::AnyToolChange { enter },
            },
        };
        (hint.into(), Role::Warning)
    }

    fn start_hint(&self, start: String, enter: String) -> Message {
        let snapshot = &self.snapshot;
        let mut hint = Message::from(match (snapshot.situation.mode, snapshot.ended_after) {
            (Mode::Mdi, _) if snapshot.mdi_block.is_some() => Hint::MdiLoaded { start, enter },
            (Mode::Mdi, _) => Hint::Mdi { start },
            _ if snapshot.program.is_none() => Hint::NoProgram,
            (_, Some(time)) => Hint::Ended { time: Clock(time), start },
            (Mode::Single, _) => Hint::Single { start },
            _ => Hint::Auto { start },
        });
        if let Some(count @ 1..) = snapshot.report.as_ref().map(|report| report.warnings.len()) {
            hint.advice.get_or_insert(Hint::HasWarnings { count }.to_string());
        }
        hint
    }
}
