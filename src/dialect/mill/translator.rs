//! What is the same for every translation that works through a [`Mill`].

use super::Mill;
use super::routine::{Outcome, Parametric, Routines};
use super::stride::{BareLine, Stride};
use crate::catalog::Bits;
use crate::dialect::{OpenContour, Out, Progress, Start, Translator};
use crate::geometry::{Axis, Displacement, Feed, LengthUnit, ProgramFrame};
use crate::source::{Fault, Origin, Sources};
use crate::toolpath::{Action, Corner, Instruction, Move, Pace};

pub(in crate::dialect) type Instructions = Vec<(Origin, Instruction)>;

/// A dialect's own part. What is not explained here is as in [`Translator`].
pub(in crate::dialect) trait Milling: Clone + Send + 'static {
    fn mill(&self) -> &Mill;

    fn mill_mut(&mut self) -> &mut Mill;

    fn translate_block(&mut self, instructions: &mut Instructions) -> Result<Progress, Fault>;

    fn continued(&self, sources: &Sources, start: &Start) -> Result<Self, Fault>;

    /// The next row, if it is one.
    fn bare_line_ahead(&self) -> Option<BareLine>;

    /// Only while coordinates are absolute, and nothing but a line's end depends on them.
    fn unit_of_bare_lines(&self) -> Option<LengthUnit>;

    /// Takes on the F word of a bare line, and says what it comes to. Nothing sends the line the long way.
    fn take_feed(&mut self, word: f64) -> Option<Feed>;

    /// Moves on to the next row, which the mill is about to run.
    fn pass_row(&mut self);

    /// The mill has run it.
    fn note_bare_line(&mut self, _line: &BareLine, _movement: &Move<ProgramFrame>) {}

    /// Nothing, where its loops always go the long way.
    fn parametric(&mut self) -> Option<&mut dyn Parametric> {
        None
    }

    /// The mill has taken on what the operator has set up.
    fn note_set_up(&mut self) {}

    fn sense(&mut self, _bits: Bits) {}

    fn open_contour(&self) -> Option<OpenContour> {
        None
    }

    fn into_translator(self) -> Box<dyn Translator> {
        Box::new(MillTranslator { own: self, stride: None, routines: Routines::default() })
    }
}

#[derive(Clone)]
struct MillTranslator<Own> {
    own: Own,
    /// It holds until a block goes the long way, and nothing takes a short way without it.
    stride: Option<Stride>,
    routines: Routines,
}

impl<Own: Milling> MillTranslator<Own> {
    #[inline(always)]
    fn stride_for(&mut self, line: &BareLine) -> Option<Stride> {
        let keeps_side = line.side.is_none_or(|side| side == self.own.mill().side());
        let stride = self.stride.as_mut().filter(|_| keeps_side)?;
        if let Some(word) = line.feed {
            stride.travel.pace = Pace::Feed(self.own.take_feed(word)?);
        }
        Some(*stride)
    }

    #[inline(always)]
    fn translate_line(
        &mut self,
        line: &BareLine,
        instructions: &mut Instructions,
    ) -> Result<Progress, Fault> {
        let (stride, own) = (self.stride_for(line), &mut self.own);
        let Some(mut stride) = stride else {
            let progress = own.translate_block(instructions)?;
            self.stride = Stride::after(line, own.unit_of_bare_lines(), instructions);
            return Ok(progress);
        };
        own.pass_row();
        // No rounding follows, so the move need not wait for the next.
        if stride.corner == Corner::Undecided && own.bare_line_ahead().is_some() {
            stride.corner = Corner::Plain;
        }
        let movement = own.mill_mut().stride(&stride, line, instructions)?;
        own.note_bare_line(line, &movement);
        Ok(Progress::Continues)
    }

    /// Runs a routine that does not move, if it may take the short way.
    fn pass_routine(&mut self, outcome: &Outcome) -> Option<()> {
        self.stride.as_ref()?;
        match *outcome {
            Outcome::Assign(number, value) => {
                *self.own.parametric()?.parameter_for(number, value)? = value;
                self.own.pass_row();
            }
            Outcome::Branch { next: Some(next), .. } => {
                self.own.pass_row();
                self.own.parametric()?.go_to(next);
            }
            _ => return None,
        }
        Some(())
    }

    fn translate_other_row(&mut self, instructions: &mut Instructions) -> Result<Progress, Fault> {
        let ahead = self.own.parametric().and_then(|own| {
            let (origin, row) = own.next_row()?;
            Some((origin, self.routines.work_out(origin, row, own)))
        });
        match &ahead {
            Some((_, Some(Outcome::Line(line)))) => return self.translate_line(line, instructions),
            &Some((origin, Some(ref outcome))) if self.pass_routine(outcome).is_some() => {
                Out { origin, instructions }.begin_block();
                return Ok(Progress::Continues);
            }
            _ => self.stride = None,
        }
        let progress = self.own.translate_block(instructions)?;
        if let Some((origin, outcome)) = ahead
            && let [(begun, Instruction::Do(Action::Block)), ..] = instructions[..]
            && begun == origin
        {
            self.routines.note_sound(origin);
            if let (Some(Outcome::Branch { holds, .. }), Some(own)) =
                (outcome, self.own.parametric())
            {
                self.routines.note_way(origin, holds, own.way_on());
            }
        }
        Ok(progress)
    }
}

impl<Own: Milling> Translator for MillTranslator<Own> {
    fn translate_block(&mut self, instructions: &mut Instructions) -> Result<Progress, Fault> {
        match &self.own.bare_line_ahead() {
            Some(line) => self.translate_line(line, instructions),
            None => self.translate_other_row(instructions),
        }
    }

    fn continued(&self, sources: &Sources, start: &Start) -> Result<Box<dyn Translator>, Fault> {
        self.own.continued(sources, start).map(Own::into_translator)
    }

    fn displace(&mut self, by: Displacement) {
        self.own.mill_mut().displace(by);
    }

    fn adopt(&mut self, start: &Start) {
        self.own.mill_mut().adopt(start);
        self.own.note_set_up();
    }

    fn sense(&mut self, bits: Bits) {
        self.own.sense(bits);
    }

    fn tool_axis(&self) -> Axis {
        self.own.mill().spindle_axis()
    }

    fn open_contour(&self) -> Option<OpenContour> {
        self.own.open_contour()
    }

    fn boxed_clone(&self) -> Box<dyn Translator> {
        Box::new(self.clone())
    }
}
