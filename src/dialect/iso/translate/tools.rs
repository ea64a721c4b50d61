//! Tool changes, tool length and radius compensation.

use super::super::block::Block;
use super::super::codes::{G, Group};
use super::super::fault::RunFault;
use super::{Translation, Verdict};
use crate::catalog::{Tool, ToolNumber};
use crate::dialect::fault::CommonFault;
use crate::dialect::iso::fault::Wanted;
use crate::dialect::{Out, Progress, Start, WordFault};
use crate::geometry::{Axis, Displacement, Length, Side, tolerance};
use crate::toolpath::{Action, Approach, Compensation, Coolant, Instruction, Stop};

#[derive(Debug, Clone)]
pub(super) struct Tooling {
    pub in_spindle: Option<ToolNumber>,
    /// What T has named for the next change. T0 names none.
    selected: Option<Option<ToolNumber>>,
    /// What G10 L1 has set.
    changed: Vec<(ToolNumber, Tool)>,
    length: LengthSource,
    /// What the axes have taken up. They catch up with `length` when Z is next positioned.
    pub taken_up: Displacement,
    /// What counts for a tool that is not listed: the length that was there when it was put in,
    /// and so when it was touched off.
    unlisted_length: Length,
    /// The tool in the spindle has been named in a warning that it is not listed.
    has_told_unlisted: bool,
    has_doubted_length: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum LengthSource {
    /// What has been taken up stays.
    Kept,
    /// G49.
    None,
    Of(ToolNumber),
    /// G43 has named a tool that nothing is known of, so that in the spindle counts.
    Unlisted,
    Given(Length),
}

impl Tooling {
    pub fn new(start: &Start) -> Self {
        Self {
            in_spindle: start.tool,
            selected: None,
            changed: Vec::new(),
            length: LengthSource::Kept,
            taken_up: start.offsets.tool_length,
            unlisted_length: Length::from_mm(start.offsets.tool_length[Axis::Z]),
            has_told_unlisted: false,
            has_doubted_length: false,
        }
    }

    pub fn continuing(self, earlier: &Self) -> Self {
        Self {
            selected: earlier.selected,
            length: earlier.length,
            changed: earlier.changed.clone(),
            unlisted_length: earlier.unlisted_length,
            ..self
        }
    }
}

/// The tool that a word names. 0 names none.
fn tool_word(block: &Block, letter: char) -> Result<Option<Option<ToolNumber>>, WordFault> {
    let named = |number: u32| match number {
        0 => Ok(None),
        _ => ToolNumber::try_from(number as u16).map(Some).map_err(|fault| block.at(letter, fault)),
    };
    block.take_whole(letter, u16::MAX.into())?.map(named).transpose()
}

impl Translation {
    fn tool(&self, number: ToolNumber) -> Option<&Tool> {
        let changed = self.tooling.changed.iter().find(|(other, _)| *other == number);
        changed.map(|(_, tool)| tool).or_else(|| self.catalogs.tools.get(number))
    }

    pub(super) fn tool_in_spindle(&self) -> Option<&Tool> {
        self.tool(self.tooling.in_spindle?)
    }

    /// The tool that the word names, or else the one in the spindle.
    fn named_tool(
        &self,
        block: &Block,
        letter: char,
        code: G,
    ) -> Result<Option<(ToolNumber, &Tool)>, WordFault> {
        let no_tool = || block.at_code(code, RunFault::NoTool { code });
        let named =
            tool_word(block, letter)?.or(self.tooling.in_spindle.map(Some)).ok_or_else(no_tool)?;
        let listed = |tool| {
            Ok((
                tool,
                self.tool(tool).ok_or_else(|| {
                    block.at(letter, CommonFault::lacks_sizes(tool, &self.catalogs.tools))
                })?,
            ))
        };
        named.map(listed).transpose()
    }

    /// T, M6 and M61. Says whether the block halts for a tool change.
    pub(super) fn select_tool(&mut self, block: &Block, out: &mut Out) -> Result<bool, WordFault> {
        if let Some(tool) = tool_word(block, 'T')? {
            self.tooling.selected = Some(tool);
            out.act(Action::NextTool(tool));
        }
        let needs =
            |code: &str, word: Wanted| RunFault::Needs { code: code.into(), word: word.into() };
        let tool = match (block.has_m(6), block.has_m(61)) {
            (true, _) => self.tooling.selected.ok_or_else(|| needs("M6", Wanted::ToolUnderT))?,
            (_, true) => tool_word(block, 'Q')?.ok_or_else(|| needs("M61", Wanted::ToolUnderQ))?,
            _ => return Ok(false),
        };
        if self.modes.compensation.is_some() {
            return Err(RunFault::ChangeWhileCompensated.into());
        }
        let unlisted = tool.filter(|&tool| self.tool(tool).is_none());
        if let Some(tool) = unlisted {
            out.warn(block.at('T', CommonFault::lacks_length(tool, &self.catalogs.tools)));
        }
        self.tooling.has_told_unlisted = unlisted.is_some();
        if tool != self.tooling.in_spindle {
            self.tooling.unlisted_length = Length::from_mm(self.tooling.taken_up[Axis::Z]);
        }
        // Much CAM output has no G43 at all, and would cut with the last tool's length.
        if self.tooling.length != LengthSource::None {
            self.tooling.length = tool.map_or(LengthSource::Kept, LengthSource::Of);
        }
        (self.tooling.in_spindle, self.tooling.has_doubted_length) = (tool, false);
        out.act(Action::Tool(tool));
        if block.has_m(6) {
            self.spindle = None;
            out.act(Action::Stop(Stop::ToolChange));
        }
        Ok(block.has_m(6))
    }

    /// The stop has switched the coolant off, which M6 itself does not.
    pub(super) fn resume_with_tool(
        &mut self,
        block: &Block,
        out: &mut Out,
    ) -> Result<Progress, WordFault> {
        if self.coolant != Coolant::default() {
            out.act(Action::Coolant(self.coolant));
        }
        self.run_with_tool(block, out)
    }

    /// G43, G43.1 and G49. Says whether the axis words are theirs.
    pub(super) fn set_length(&mut self, block: &Block, out: &mut Out) -> Result<bool, WordFault> {
        let Some(code) = block.g(Group::Length) else { return Ok(false) };
        self.tooling.length = match code {
            G::NO_LENGTH => LengthSource::None,
            G::LENGTH_BY => {
                let given = block.take('Z').ok_or_else(|| block.needs(code, Wanted::Length))?;
                LengthSource::Given(self.modes.length(given))
            }
            _ => self.length_of_named_tool(code, block, out)?,
        };
        Ok(code == G::LENGTH_BY)
    }

    /// G43. As at M6, a tool that is not listed brings a warning, and no other length.
    fn length_of_named_tool(
        &mut self,
        code: G,
        block: &Block,
        out: &mut Out,
    ) -> Result<LengthSource, WordFault> {
        let in_spindle = self.tooling.in_spindle;
        let warning = match tool_word(block, 'H')?.or(in_spindle.map(Some)) {
            Some(None) => return Ok(LengthSource::None),
            Some(Some(tool)) if self.tool(tool).is_some() => return Ok(LengthSource::Of(tool)),
            Some(Some(tool)) if Some(tool) == in_spindle && self.tooling.has_told_unlisted => None,
            Some(Some(tool)) => {
                self.tooling.has_told_unlisted |= Some(tool) == in_spindle;
                Some(block.at('H', CommonFault::lacks_length(tool, &self.catalogs.tools)))
            }
            None => Some(block.at_code(code, RunFault::LengthOfNoTool)),
        };
        warning.into_iter().for_each(|warning| out.warn(warning));
        Ok(LengthSource::Unlisted)
    }

    pub(super) fn length_in_force(&self) -> f64 {
        let taken_up = self.tooling.taken_up[Axis::Z];
        match self.tooling.length {
            LengthSource::Kept => taken_up,
            LengthSource::None => 0.0,
            LengthSource::Of(tool) => self.tool(tool).map_or(taken_up, |tool| tool.reach().mm()),
            LengthSource::Unlisted => {
                self.tool_in_spindle().map_or(self.tooling.unlisted_length, Tool::reach).mm()
            }
            LengthSource::Given(length) => length.mm(),
        }
    }

    /// Before a move that positions Z. `is_free` says that Z may go a little out of its way.
    pub(super) fn take_up_length(
        &mut self,
        is_free: bool,
        out: &mut Out,
    ) -> Result<(), CommonFault> {
        let length = self.length_in_force();
        if length != self.tooling.taken_up[Axis::Z] {
            if !is_free {
                return Err(CommonFault::LengthOnContour);
            }
            self.tooling.taken_up[Axis::Z] = length;
            out.act(Action::ToolLength(self.tooling.taken_up));
        }
        Ok(())
    }

    /// Before a cut.
    pub(super) fn doubt_length(&mut self, out: &mut Out) {
        if let (Some(tool), false) = (self.tooling.in_spindle, self.tooling.has_doubted_length)
            && !matches!(self.tooling.length, LengthSource::Of(measured) if measured == tool)
            && let Some(own) = self.tool(tool).map(|tool| tool.reach().mm())
            && (own - self.length_in_force()).abs() > tolerance::SAME_POINT
            && !matches!(self.tooling.length, LengthSource::Given(_))
        {
            self.tooling.has_doubted_length = true;
            out.warn(RunFault::LengthNotInForce { tool });
        }
    }

    /// G10 L1.
    pub(super) fn set_tool_data(&mut self, block: &Block, out: &mut Out) -> Verdict {
        let number = tool_word(block, 'P')?
            .flatten()
            .ok_or_else(|| block.needs(G::SET_DATA, Wanted::ToolUnderP))?;
        let mut tool = self.tool(number).cloned().unwrap_or_default();
        if let Some(radius) = block.take('R') {
            (tool.diameter, tool.wear.diameter) = (self.modes.length(2.0 * radius), Length::ZERO);
        }
        if let Some(length) = block.take('Z') {
            (tool.length, tool.wear.length) = (self.modes.length(length), Length::ZERO);
        }
        tool.validate()?;
        // The new length counts from the next G43 on.
        if self.tooling.length == LengthSource::Of(number) {
            self.tooling.length = LengthSource::Given(Length::from_mm(self.length_in_force()));
        }
        self.tooling.changed.retain(|(other, _)| *other != number);
        self.tooling.changed.push((number, tool));
        out.warn(RunFault::ToolForThisRun);
        Ok(())
    }

    pub(super) fn end_compensation(&mut self, out: &mut Out) {
        if self.modes.compensation.take().is_some() {
            self.is_beside_contour = true;
            out.push(Instruction::Compensate(None));
        }
    }

    pub(super) fn call_compensation(&mut self, block: &Block, out: &mut Out) -> Verdict {
        let code = block.g(Group::Compensation).filter(|&code| code != G::NO_COMPENSATION);
        let Some(code) = code else {
            if block.g(Group::Compensation).is_some() {
                // Posts write D0 beside G40.
                block.take_whole('D', 0)?;
            }
            return Ok(());
        };
        if self.is_mdi {
            return Err(block.at_code(code, CommonFault::NotInMdi));
        }
        let radius = match code {
            G::LEFT_BY | G::RIGHT_BY => {
                let diameter =
                    block.take_unsigned('D')?.ok_or_else(|| block.needs(code, Wanted::Diameter))?;
                self.modes.length(diameter / 2.0)
            }
            _ => self.named_tool(block, 'D', code)?.map_or(Length::ZERO, |(_, tool)| tool.radius()),
        };
        let side = if matches!(code, G::LEFT | G::LEFT_BY) { Side::Left } else { Side::Right };
        let approach = if self.is_fanuc() { Approach::Square } else { Approach::AsElement };
        let compensation = Compensation { side, radius, approach };
        if self
            .modes
            .compensation
            .replace((code, compensation))
            .is_none_or(|(_, old)| old != compensation)
        {
            out.push(Instruction::Compensate(Some(compensation)));
        }
        Ok(())
    }
}
