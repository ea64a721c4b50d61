//! The M functions, and S. Some act before their block's move, and some after it.

use super::super::address::Address::{La, Mb, Mbmax, S};
use super::super::block::{Block, Statement};
use super::super::fault::{BlockFault, RunFault};
use super::{Translation, Verdict};
use crate::catalog::MMeaning;
use crate::dialect::fault::CommonFault;
use crate::dialect::{Out, Progress, WordFault};
use crate::geometry::{AxisSet, Rpm, Turn};
use crate::toolpath::{Action, MCode, Pace, Stop};

/// They end what cannot be begun here, or ask for what is done anyway.
const WITHOUT_EFFECT: [u16; 11] = [90, 102, 108, 111, 113, 115, 117, 120, 129, 137, 145];

impl Translation {
    pub(super) fn begin_functions(&mut self, block: &Block, out: &mut Out) -> Verdict {
        match block.value(S) {
            Some(speed) if speed < 0.0 => {
                return Err(block.at(S, BlockFault::NotPositive { word: S }));
            }
            Some(speed) => self.mill.set_speed(Rpm(speed.round() as u32), out),
            None => {}
        }
        if block.has(La) && !block.has_m(120) {
            return Err(block.at(La, CommonFault::Misplaced { word: La.to_string() }));
        }
        let is_path = matches!(block.statement, Statement::Path(..));
        for &code in &block.m_codes {
            match (self.mill.makers_meaning(code), code) {
                (Some(meaning @ (MMeaning::Flood | MMeaning::Mist)), _) => {
                    self.mill.switch(meaning, out)
                }
                (Some(_), _) | (_, 0..=2 | 5 | 6 | 9 | 30 | 99) => {}
                (_, 3 | 4 | 13 | 14) => {
                    self.modes.last_turn =
                        Some(if code % 10 == 3 { Turn::Clockwise } else { Turn::CounterClockwise });
                    self.mill.turn_spindle(self.modes.last_turn, out);
                    if code > 10 {
                        self.mill.switch(MMeaning::Flood, out);
                    }
                }
                (_, 7) => self.mill.switch(MMeaning::Mist, out),
                (_, 8) => self.mill.switch(MMeaning::Flood, out),
                (_, 89) => self.modes.calls_at_each_place = true,
                (_, 126 | 127) => self.modes.turns_the_short_way = code == 126,
                (_, 91 | 92 | 140) if is_path => {}
                (_, 97 | 98) if block.moves() => {}
                (_, 91 | 92 | 97 | 98 | 140) => {
                    return Err(CommonFault::Misplaced { word: format!("M{code}") }.into());
                }
                _ if WITHOUT_EFFECT.contains(&code) => {}
                (_, 114 | 128 | 130 | 144) => return Err(BlockFault::Tilting.into()),
                (_, 93..=106 | 112..=150 | 197) => {
                    return Err(CommonFault::Unknown { word: format!("M{code}") }.into());
                }
                _ => out.act(Action::Auxiliary(MCode(code))),
            }
        }
        Ok(())
    }

    pub(super) fn finish_functions(
        &mut self,
        block: &Block,
        out: &mut Out,
    ) -> Result<Progress, WordFault> {
        let is_at_new_place =
            block.moves() || (block.has_m(89) && block.statement == Statement::LINE);
        if block.has_m(99) || (self.modes.calls_at_each_place && is_at_new_place) {
            self.modes.calls_at_each_place &= !block.has_m(99);
            self.call_cycle(out)?;
        }
        for &code in &block.m_codes {
            match (self.mill.makers_meaning(code), code) {
                (Some(MMeaning::Flood | MMeaning::Mist | MMeaning::Stop), _) => {}
                (Some(meaning), _) => self.mill.switch(meaning, out),
                (_, 5 | 6) => self.mill.switch(MMeaning::SpindleOff, out),
                (_, 9) => self.mill.switch(MMeaning::CoolantOff, out),
                _ => {}
            }
        }
        let makers_stop = || {
            block.m_codes.iter().any(|&code| self.mill.makers_meaning(code) == Some(MMeaning::Stop))
        };
        if block.has_m(0) {
            self.mill.halt(Stop::Programmed, out);
        } else if block.statement == Statement::Stop || makers_stop() {
            self.mill.pause(Stop::Programmed, out);
        } else if block.has_m(1) {
            self.mill.pause(Stop::Optional, out);
        }
        if !block.has_m(2) && !block.has_m(30) {
            return Ok(Progress::Continues);
        }
        self.flow.warn_of_unreached(out);
        Ok(self.end_run(out))
    }

    /// M140: along the tool axis by MB, or to the end of its travel. Its feed lasts for this block.
    pub(super) fn retreat(&mut self, block: &Block, out: &mut Out) -> Verdict {
        if block.moves() {
            return Err(RunFault::OwnBlock.into());
        }
        let (axis, slides) = (self.mill.plane().tool_axis(), self.mill.slides());
        let limit = *self.mill.catalogs.parameters.travel(axis).end();
        if block.has(Mbmax) && self.mill.upper_limit().is_none() {
            out.warn(block.at(Mbmax, RunFault::NoLimit { axis }));
        }
        let height = match block.has(Mbmax) {
            true => limit.max(slides[axis]),
            false => slides[axis] + self.length(block.positive(Mb)?).mm(),
        };
        let pace = self.feed_word(block)?.map_or(Pace::Rapid, |word| Pace::Feed(word.linear()));
        self.mill.end_compensation(out);
        self.mill.stand_clear()?;
        let place = self.mill.slides().with(axis, height);
        Ok(self.mill.run_to_slides(place, AxisSet::default().with(axis), pace.into(), out)?)
    }
}
