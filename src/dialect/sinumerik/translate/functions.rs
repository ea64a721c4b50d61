//! T, D, S, SPOS and the M codes.

use super::super::block::Block;
use super::super::codes::{Code, Group};
use super::super::fault::SinumerikFault;
use super::{Translation, Verdict};
use crate::catalog::ToolNumber;
use crate::dialect::Out;
use crate::dialect::cursor::Scanned;
use crate::dialect::fault::CommonFault;
use crate::dialect::values::unsigned;
use crate::geometry::{Angle, Rpm};
use crate::toolpath::{Action, Stop};

impl Translation {
    pub(super) fn begin_functions(&mut self, block: &Block, out: &mut Out) -> Verdict {
        if let Some(name) = &block.tool_name {
            self.select_tool(Some(self.mill.tool_named(name)?), out);
        } else if let Some(number) = block.take_whole("T", u16::MAX.into())? {
            let tool = (number > 0).then(|| ToolNumber::try_from(number as u16)).transpose();
            self.select_tool(tool.map_err(|fault| block.at("T", fault))?, out);
        }
        if block.m_codes.has(6) {
            self.settings.has_changed_tool = true;
            if self.take_next_tool(out)? {
                self.mill.halt(Stop::ToolChange, out);
            }
        }
        match block.take_whole("D", 32_000)? {
            Some(edge @ (0 | 1)) => {
                self.end_contour_if_over(out);
                self.mill.allow_for_tool(edge == 1)?;
            }
            Some(_) => return Err(block.at("D", SinumerikFault::OneEdge)),
            None => {}
        }
        if !matches!(block.code(Group::Command), Some(Code::G(4 | 25 | 26)))
            && let Some(speed) = block.take_if("S", unsigned)?
        {
            self.set_speed(speed, out);
        }
        if let Some(degrees) = block.take("SPOS") {
            self.mill.orient_spindle(Angle::from_degrees(degrees), out);
        }
        for &code in block.m_codes.0.iter().filter(|code| ![2, 6, 17, 30].contains(code)) {
            self.mill.begin_function(code, out);
        }
        Ok(())
    }

    fn select_tool(&mut self, tool: Option<ToolNumber>, out: &mut Out) {
        self.settings.next_tool = Some(tool);
        out.act(Action::NextTool(tool));
    }

    /// Says whether it is another than the one before.
    fn take_next_tool(&mut self, out: &mut Out) -> Scanned<bool> {
        let tool = self.settings.next_tool.ok_or(CommonFault::NoToolNumber)?;
        self.leave_contour(out)?;
        Ok(self.mill.take_tool(tool, Default::default(), out)?)
    }

    /// On some machines T alone changes the tool. A program for those must not cut with the old one.
    pub(super) fn catch_up_on_tool(&mut self, out: &mut Out) -> Verdict {
        if !self.settings.has_changed_tool
            && self.settings.next_tool.is_some_and(|tool| tool != self.mill.tool())
        {
            out.warn(SinumerikFault::NoChange);
            self.take_next_tool(out)?;
            self.mill.pause(Stop::ToolChange, out);
        }
        Ok(())
    }

    pub(super) fn set_speed(&mut self, speed: f64, out: &mut Out) {
        let [least, most] = self.settings.speed_limits;
        self.mill.set_speed(
            Rpm(if speed > 0.0 { (speed.round() as u32).max(least.0).min(most.0) } else { 0 }),
            out,
        );
    }

    pub(super) fn finish_functions(&mut self, block: &Block, out: &mut Out) {
        for &code in &block.m_codes.0 {
            self.open_corner.take_if(|_| code < 2 || self.mill.makers_meaning(code).is_some());
            self.mill.finish_function(code, out);
        }
    }
}
