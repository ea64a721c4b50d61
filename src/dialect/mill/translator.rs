//! What is the same for every translation that works through a [`Mill`].

use super::Mill;
use super::bare::{BareBlock, Bend, Motion};
use super::routine::{Outcome, Parametric, Routines};
use super::stride::Stride;
use crate::catalog::Bits;
use crate::dialect::{OpenContour, Out, Progress, Start, Translator, WordFault};
use crate::geometry::{
    Arc, Axis, Curve, Displacement, Feed, LengthUnit, Plane, Point, ProgramFrame, Turn,
};
use crate::source::{Fault, Origin, Sources};
use crate::toolpath::{Action, Corner, Instruction, Move, Pace, Shape};

pub(in crate::dialect) type Instructions = Vec<(Origin, Instruction)>;

/// A dialect's own part. What is not explained here is as in [`Translator`].
pub(in crate::dialect) trait Milling: Clone + Send + 'static {
    fn mill(&self) -> &Mill;

    fn mill_mut(&mut self) -> &mut Mill;

    fn translate_block(&mut self, instructions: &mut Instructions) -> Result<Progress, Fault>;

    fn continued(&self, sources: &Sources, start: &Start) -> Result<Self, Fault>;

    /// The next row, if it is one.
    fn bare_block_ahead(&self) -> Option<BareBlock>;

    /// Only while coordinates are absolute, and nothing but a move's shape depends on them.
    fn unit_of_bare_blocks(&self) -> Option<LengthUnit>;

    /// Takes on the F word of a bare block, and says what it comes to. Nothing sends the block the long way.
    fn take_feed(&mut self, word: f64) -> Option<Feed>;

    /// That of a bare block which names none.
    fn motion(&self) -> Option<Motion> {
        Some(Motion::Line)
    }

    /// A bare block has named another.
    fn take_motion(&mut self, _motion: Motion, _out: &mut Out) -> Result<(), WordFault> {
        Ok(())
    }

    /// In the plane of X and Y. Nothing sends the block the long way, which alone has the messages.
    fn bare_arc(&self, _ends: [Point; 2], _turn: Turn, _bend: Option<Bend>) -> Option<Arc> {
        None
    }

    /// Runs the next row, if it only gives a centre for the arcs to come, and says where that is.
    fn pass_bare_pole(&mut self) -> Option<Origin> {
        None
    }

    /// Moves on to the next row, which the mill is about to run.
    fn pass_row(&mut self);

    /// The mill has run it.
    fn note_bare_block(&mut self, _block: &BareBlock, _movement: &Move<ProgramFrame>) {}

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
    /// Nothing sends it the long way.
    #[inline(always)]
    fn plan(&mut self, block: &BareBlock) -> Option<(Move<ProgramFrame>, Corner)> {
        let Self { own, stride, .. } = self;
        let keeps_side = block.side.is_none_or(|side| side == own.mill().side());
        let stride = stride.as_mut().filter(|_| keeps_side)?;
        if let Some(word) = block.feed {
            stride.travel.pace = Pace::Feed(own.take_feed(word)?);
        }
        let from = own.mill().here();
        let line = Move::straight(from, stride.target(from, block), stride.travel);
        let movement = match block.motion.or(own.motion())? {
            Motion::Line => block.bend.is_none().then_some(line)?,
            Motion::Arc(turn) => Self::bent(own, &line, turn, block)?,
        };
        Some((movement, stride.corner))
    }

    fn bent(
        own: &Own,
        line: &Move<ProgramFrame>,
        turn: Turn,
        block: &BareBlock,
    ) -> Option<Move<ProgramFrame>> {
        // Z with one other axis may name another plane.
        let is_level =
            !block.axes.contains(Axis::Z) || Plane::Xy.axis_set().without(block.axes).is_empty();
        let plane = Some(own.mill().plane()).filter(|&plane| plane == Plane::Xy && is_level)?;
        let arc =
            own.bare_arc([line.from, line.to].map(|end| end.in_plane(plane)), turn, block.bend)?;
        Some(Move::along(Curve::Arc(arc), plane, line.from, line.to, line.travel))
            .filter(|movement| movement.shape != Shape::Straight)
    }

    #[inline(always)]
    fn translate_bare(
        &mut self,
        block: &BareBlock,
        instructions: &mut Instructions,
    ) -> Result<Progress, Fault> {
        let (plan, own, origin) = (self.plan(block), &mut self.own, block.origin);
        let Some((movement, mut corner)) = plan else {
            let progress = own.translate_block(instructions)?;
            self.stride = Stride::after(block, own.unit_of_bare_blocks(), instructions);
            return Ok(progress);
        };
        own.pass_row();
        // No rounding follows, so the move need not wait for the next.
        if corner == Corner::Undecided && own.bare_block_ahead().is_some() {
            corner = Corner::Plain;
        }
        let out = &mut Out { origin, instructions };
        out.begin_block();
        if let Some(motion) = block.motion.filter(|&motion| Some(motion) != own.motion()) {
            own.take_motion(motion, out).map_err(|fault| fault.at(origin))?;
        }
        let ran = own.mill_mut().run(movement, block.axes, corner, out);
        ran.map_err(|fault| Fault::new(origin, fault))?;
        own.note_bare_block(block, &movement);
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
        if let Some(origin) = self.stride.and_then(|_| self.own.pass_bare_pole()) {
            Out { origin, instructions }.begin_block();
            return Ok(Progress::Continues);
        }
        let ahead = self.own.parametric().and_then(|own| {
            let (origin, row) = own.next_row()?;
            Some((origin, self.routines.work_out(origin, row, own)))
        });
        match &ahead {
            Some((_, Some(Outcome::Line(block)))) => {
                return self.translate_bare(block, instructions);
            }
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
        match &self.own.bare_block_ahead() {
            Some(block) => self.translate_bare(block, instructions),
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
