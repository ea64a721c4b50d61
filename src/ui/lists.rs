//! The cursors of the lists, and what they point at.

use super::Panel;
use super::action::Place;
use crate::catalog::{ParameterNumber, Tool, ToolNumber, ZeroId};
use crate::control::ListedPort;
use crate::source::LineNumber;
use crate::store::{BinnedProgram, ListedProgram};

#[derive(Debug, Clone, Default, serde::Serialize, serde::Deserialize)]
pub(super) struct Cursors {
    pub block: usize,
    pub program: usize,
    pub binned: usize,
    pub tool: usize,
    pub parameter: usize,
    pub zero: usize,
    /// 0 is the simulator.
    pub machine: usize,
    // These three are the first line shown. Drawing keeps them within their text.
    pub listing: usize,
    pub findings: usize,
    pub help: usize,
}

impl Panel {
    pub(super) fn programs(&self) -> &[ListedProgram] {
        self.snapshot.lists.as_ref().map_or(&[], |lists| &lists.programs)
    }

    pub(super) fn bin(&self) -> &[BinnedProgram] {
        self.snapshot.lists.as_ref().map_or(&[], |lists| &lists.bin)
    }

    pub(super) fn ports(&self) -> &[ListedPort] {
        self.snapshot.lists.as_ref().map_or(&[], |lists| &lists.ports)
    }

    pub(super) fn zero_at_cursor(&self) -> ZeroId {
        ZeroId::ALL.get(self.cursors.zero).copied().unwrap_or_default()
    }

    fn line_count(&self) -> usize {
        self.snapshot.program.as_ref().map_or(0, |text| text.line_count())
    }

    pub(super) fn move_cursor(&mut self, lines: isize) {
        self.keep_cursors_in_range();
        let cursor = match self.place() {
            Place::Editor => &mut self.cursors.block,
            Place::Programs => &mut self.cursors.program,
            Place::Bin => &mut self.cursors.binned,
            Place::Tools => &mut self.cursors.tool,
            Place::Parameters => &mut self.cursors.parameter,
            Place::Zeros => &mut self.cursors.zero,
            Place::Machine => &mut self.cursors.machine,
            Place::Findings | Place::Warnings => &mut self.cursors.findings,
            Place::Help => &mut self.cursors.help,
            _ => &mut self.cursors.listing,
        };
        *cursor = cursor.saturating_add_signed(lines);
        self.keep_cursors_in_range();
    }

    pub(super) fn keep_cursors_in_range(&mut self) {
        let (lines, programs, ports) =
            (self.line_count(), self.programs().len(), self.ports().len());
        let (binned, cursors) = (self.bin().len(), &mut self.cursors);
        for (cursor, count) in [
            (&mut cursors.block, lines),
            (&mut cursors.program, programs),
            (&mut cursors.binned, binned),
            (&mut cursors.zero, ZeroId::ALL.len()),
            (&mut cursors.machine, ports + 1),
            (&mut cursors.tool, self.snapshot.catalogs.tools.iter().len()),
            (&mut cursors.parameter, ParameterNumber::all().len()),
        ] {
            *cursor = (*cursor).min(count.saturating_sub(1));
        }
    }

    pub(super) fn block_at_cursor(&self) -> Option<(LineNumber, &str)> {
        let line = LineNumber::from_index(self.cursors.block);
        Some((line, self.snapshot.program.as_ref()?.line(line)?))
    }

    pub(super) fn program_at_cursor(&self) -> Option<&ListedProgram> {
        self.programs().get(self.cursors.program)
    }

    pub(super) fn tool_at_cursor(&self) -> Option<(ToolNumber, &Tool)> {
        self.snapshot.catalogs.tools.iter().nth(self.cursors.tool)
    }

    pub(super) fn parameter_at_cursor(&self) -> ParameterNumber {
        ParameterNumber::all().nth(self.cursors.parameter).unwrap_or(ParameterNumber::UNIT)
    }
}
