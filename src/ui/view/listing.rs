//! A program's text: as it runs, as it is edited, and the blocks of MDI.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::{draw_lines, first_row};
use crate::control::Phase;
use crate::diagnostic::Diagnostic;
use crate::message::messages;
use crate::source::{LineNumber, ProgramText};
use crate::ui::Panel;
use crate::ui::dialog::{Dialog, Prompt};
use crate::ui::entries::Entry;
use crate::ui::theme::Role;

messages! {
    enum ListingText {
        NoProgram => "No program";
        Mdi => "MDI";
        Empty => "(empty)";
        Line { line: LineNumber, count: usize } => "line {line} of {count}";
    }
}

impl Panel {
    /// The line that a finding is about, if that lies in the chosen program.
    pub(in crate::ui) fn line_in_program(&self, finding: &Diagnostic) -> Option<LineNumber> {
        let is_here = finding.file()? == self.snapshot.program.as_ref()?.name();
        Some(finding.place().filter(|_| is_here)?.line)
    }

    fn faulty_line(&self, text: &ProgramText) -> Option<LineNumber> {
        let found = self.snapshot.report.as_ref().and_then(|report| report.error.as_ref());
        let error = self.snapshot.alarm.as_ref().or(found)?;
        Some(error.place().filter(|_| error.file() == Some(text.name()))?.line)
    }

    /// A block that is too long for its row ends in a sign that says so.
    fn block_row(&self, sign: char, block: &str, role: Role, width: u16) -> Line<'static> {
        let room = usize::from(width).saturating_sub(2);
        let mut shown: Vec<_> = block.trim_end().chars().take(room + 1).collect();
        if shown.len() > room {
            shown.truncate(room.saturating_sub(1));
            shown.push('…');
        }
        self.line(format_args!("{sign} {:room$}", String::from_iter(shown)), role)
    }

    fn program_row(
        &self,
        text: &ProgramText,
        line: LineNumber,
        marked: Option<Role>,
        width: u16,
    ) -> Line<'static> {
        let block = text.line(line).unwrap_or_default();
        let (sign, role) = match (self.faulty_line(text) == Some(line), marked) {
            (true, marked) => ('!', marked.unwrap_or(Role::Error)),
            (false, Some(role)) => ('▶', role),
            _ if block.trim_start().starts_with([';', '(']) => (' ', Role::Faint),
            _ => (' ', Role::Text),
        };
        self.block_row(sign, block, role, width)
    }

    fn listing_pane(
        &self,
        text: Option<&ProgramText>,
        line: Option<LineNumber>,
        area: Rect,
        buffer: &mut Buffer,
    ) -> Rect {
        let Some(text) = text else { return self.pane(ListingText::NoProgram, "", area, buffer) };
        let note = match (text.line_count(), line) {
            (0, _) => ListingText::Empty.to_string(),
            (count, Some(line)) => ListingText::Line { line, count }.to_string(),
            (_, None) => String::new(),
        };
        self.pane(text.name(), &note, area, buffer)
    }

    fn run_role(&self) -> Role {
        if self.snapshot.situation.phase == Phase::Running { Role::Running } else { Role::Held }
    }

    pub(super) fn draw_running_program(&mut self, area: Rect, buffer: &mut Buffer) {
        let progress = self.snapshot.progress.as_ref();
        let text = progress.map(|run| &run.text).or(self.snapshot.program.as_ref()).cloned();
        let marked = progress.map(|run| run.line);
        let inner = self.listing_pane(text.as_deref(), marked, area, buffer);
        let Some(text) = text else { return };
        let count = text.line_count();
        self.cursors.listing = self.cursors.listing.min(count.saturating_sub(inner.height.into()));
        let focus = marked.or(self.faulty_line(&text).filter(|_| self.cursors.listing == 0));
        let first =
            focus.map_or(self.cursors.listing, |line| first_row(line.index(), count, inner));
        let rows = (first..count).map(LineNumber::from_index).map(|line| {
            let role = (marked == Some(line)).then(|| self.run_role());
            self.program_row(&text, line, role, inner.width)
        });
        draw_lines(rows, inner, buffer);
    }

    pub(super) fn draw_editor(&self, area: Rect, buffer: &mut Buffer) {
        let (text, cursor) = (self.snapshot.program.as_deref(), self.cursors.block);
        let inner = self.listing_pane(text, Some(LineNumber::from_index(cursor)), area, buffer);
        let Some(text) = text else { return };
        // A block that is being entered shows where it will stand.
        let new = match &self.dialog {
            Some(Dialog::Prompt(Prompt { entry: Entry::NewBlock(line), input, .. })) => {
                Some((line.index(), input.value()))
            }
            _ => None,
        };
        let count = text.line_count() + usize::from(new.is_some());
        let first = first_row(new.map_or(cursor, |(row, _)| row), count, inner);
        let rows = (first..count).map(|row| match new {
            Some((at, block)) if at == row => {
                self.block_row('+', block, Role::Selected, inner.width)
            }
            Some((at, _)) => {
                let line = LineNumber::from_index(row - usize::from(row > at));
                self.program_row(text, line, None, inner.width)
            }
            None => {
                let role = (row == cursor).then_some(Role::Selected);
                self.program_row(text, LineNumber::from_index(row), role, inner.width)
            }
        });
        draw_lines(rows, inner, buffer);
    }

    pub(super) fn draw_mdi_blocks(&self, area: Rect, buffer: &mut Buffer) {
        let inner = self.pane(ListingText::Mdi, "", area, buffer);
        let waiting = self.snapshot.mdi_block.as_ref();
        let earlier = match self.mdi_history.split_last() {
            Some((last, earlier)) if Some(last) == waiting => earlier,
            _ => &self.mdi_history,
        };
        let role = if self.snapshot.progress.is_some() { self.run_role() } else { Role::Selected };
        let rows: Vec<_> = (earlier.iter().map(|block| (' ', block, Role::Faint)))
            .chain(waiting.map(|block| ('▶', block, role)))
            .map(|(sign, block, role)| self.block_row(sign, block, role, inner.width))
            .collect();
        let hidden = rows.len().saturating_sub(inner.height.into());
        draw_lines(rows.into_iter().skip(hidden), inner, buffer);
    }
}
