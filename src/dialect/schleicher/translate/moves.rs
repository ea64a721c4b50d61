//! Where a block leads, and on which kind of path.

use super::super::block::{Block, Function};
use super::super::fault::SchleicherFault;
use super::contour::Next;
use super::{Place, Translation, Verdict, dwell};
use crate::catalog::Q25;
use crate::dialect::Out;
use crate::dialect::cursor::Scanned;
use crate::dialect::fault::CommonFault;
use crate::dialect::mill::{arc_about, arc_by_radius};
use crate::dialect::values::unsigned;
use crate::geometry::tolerance::{ARC_END, SAME_POINT};
use crate::geometry::{Angle, Arc, Axis, AxisSet, Curve, Point, Position, ProgramFrame, Turn};
use crate::toolpath::curves::spiral;
use crate::toolpath::{Corner, Move, Pace};

pub(super) const CENTERS: [&str; 3] = ["I", "J", "K"];

impl Translation {
    pub(super) fn positions(&self, block: &Block) -> bool {
        let is_circle = matches!(self.conditions.motion, 2 | 3)
            && CENTERS.into_iter().any(|word| block.has(word));
        block.g_of(&[4, 11, 52, 92]).is_none()
            && (is_circle || Self::addresses_of_axes(block).next().is_some())
    }

    pub(super) fn run_motion(&mut self, block: &Block, is_last: bool, out: &mut Out) -> Verdict {
        let seconds = match block.g_of(&[4, 77]) {
            Some(4) if !block.has("TI") => block.needed_if("F", unsigned)?,
            Some(77) => 0.0,
            _ => block.take_if("TI", unsigned)?.unwrap_or_default(),
        };
        if block.has_g(53) {
            self.place_at_marks(out)?;
        }
        let used = match block.g_of(&[52, 92]).or(block.g_of(&[11, 76, 77])) {
            Some(_) if self.contour.is_scouting() => self.interrupt().map(|()| 0.0),
            Some(52) => self.rotate(block, out).map(|()| 0.0),
            Some(92) => self.preset(block, out).map(|()| 0.0),
            Some(11) => self.go_to_marks(block, out).map(|()| 0.0),
            Some(76) => self.chase_thread(block, out).map(|()| 0.0),
            Some(_) => self.tap(block, out).map(|()| 0.0),
            None if self.positions(block) => self.run_move(block, seconds, is_last, out),
            None if Axis::ALL.iter().any(|&axis| self.roles.targets[axis].is_some()) => {
                let here = self.mill.here();
                self.run_apart(
                    Move::straight(here, here, self.travel(Pace::Rapid, block)?),
                    seconds,
                    out,
                )
            }
            None => Ok(0.0),
        }?;
        dwell(seconds - used, out);
        if block.has_g(53) {
            self.place(out);
        }
        Ok(())
    }

    /// G11.
    fn go_to_marks(&mut self, block: &Block, out: &mut Out) -> Verdict {
        let axes: AxisSet = self.marked(Function::Reference, block)?.into_iter().collect();
        block
            .marked(Function::Reference)
            .try_for_each(|address| block.take_if(address, |place| place == 0.0).map(drop))?;
        let slides = self.mill.slides();
        let way = Position::from_fn(|axis| if axes.contains(axis) { slides[axis] } else { 0.0 });
        let travel = self.travel(
            self.pace(&Move::straight(way, Place::default(), Pace::Rapid.into()))?,
            block,
        )?;
        Ok(self.mill.run_to_slides(Position::default(), axes, travel, out)?)
    }

    /// The targets of independent axes are put aside, and under G10 all.
    fn target(&mut self, from: Place, block: &Block) -> Scanned<(Place, AxisSet)> {
        let (mut to, mut axes) = (from, AxisSet::default());
        for (axis, value) in self.coordinates(block)? {
            let base = self.roles.targets[axis].unwrap_or(from[axis]);
            let value = value + if self.conditions.incremental.contains(axis) { base } else { 0.0 };
            if self.roles.independent.contains(axis) || self.conditions.motion == 10 {
                self.roles.targets[axis] = Some(value);
            } else {
                (to[axis], axes) = (value, axes.with(axis));
            }
        }
        Ok((to, axes))
    }

    fn arc(&self, [from, to]: [Point; 2], block: &Block) -> Scanned<Arc> {
        let (motion, axes) = (self.conditions.motion, self.mill.plane().axes());
        let turn = if motion % 10 == 2 { Turn::Clockwise } else { Turn::CounterClockwise };
        if let Some(radius) = (motion < 10).then(|| block.take("RC")).flatten() {
            return Ok(arc_by_radius(from, to, self.length(radius), turn, ARC_END)?);
        }
        let [first, second] = axes.map(|axis| CENTERS[axis as usize]);
        let center =
            match (self.has_option(Q25::AbsoluteCenters), block.take(first), block.take(second)) {
                (false, None, None) | (true, None, _) => {
                    return Err(CommonFault::Needs { word: first.into() }.into());
                }
                (true, _, None) => return Err(CommonFault::Needs { word: second.into() }.into()),
                (is_absolute, first, second) => {
                    Point::from(
                        [first, second].map(|word| self.length(word.unwrap_or_default()).mm()),
                    ) + if is_absolute { Point::ZERO } else { from }
                }
            };
        if motion < 10 {
            return Ok(arc_about(from, to, center, turn, ARC_END)?);
        }
        let round = center + Angle::of(to - center).direction() * from.distance(center);
        if to.distance(center) < SAME_POINT {
            return Err(CommonFault::NoArc.into());
        }
        Ok(Arc { to, ..arc_about(from, round, center, turn, ARC_END)? })
    }

    /// Returns the seconds that it takes, without ramps, if the block is to take some.
    fn run_move(
        &mut self,
        block: &Block,
        seconds: f64,
        is_last: bool,
        out: &mut Out,
    ) -> Scanned<f64> {
        let (plane, motion, from) =
            (self.mill.plane(), self.conditions.motion, self.contour.programmed_place(&self.mill));
        let (to, mut axes) = self.target(from, block)?;
        let mut path = Move::straight(from, to, Pace::Rapid.into());
        if matches!(motion, 2 | 3 | 12 | 13) {
            path = Move::along(
                Curve::Arc(self.arc([from, to].map(|end| end.in_plane(plane)), block)?),
                plane,
                from,
                to,
                path.travel,
            );
            axes = axes.union(plane.axis_set());
        }
        let is_apart = self.roles.coupling.is_some()
            || Axis::ALL.iter().any(|&axis| self.roles.targets[axis].is_some());
        let seeks = block.marks.iter().any(|mark| mark.function == Function::Dollar(1));
        let is_special = is_apart || seeks || self.conditions.compensation > 42;
        if self.contour.is_scouting() {
            let is_plain = !is_special && matches!(motion, 0..=3 | 25 | 26) && !block.has_g(53);
            self.contour.report(is_plain.then_some(Next { path, is_spline: motion > 3 }));
            return Ok(0.0);
        }
        self.keep_cutting_speed([from, to], out)?;
        if matches!(motion, 32 | 33 | 63) {
            (!is_special).then_some(()).ok_or(SchleicherFault::Coupled)?;
            return self.run_thread(path, axes, block, out).map(|()| 0.0);
        }
        path.travel = self.travel(
            if is_apart && path.is_standstill() { Pace::Rapid } else { self.pace(&path)? },
            block,
        )?;
        if !is_special {
            self.compensate(out)?;
            match path.arc().filter(|_| motion > 10) {
                Some((_, arc)) => {
                    let curve = spiral(arc);
                    let place = |share| (from + (to - from) * share).over(plane, curve(share));
                    self.run_curve(
                        arc.sweep.degrees().abs() / 45.0,
                        place,
                        axes,
                        path.travel,
                        out,
                    )?;
                }
                None if motion > 20 => self.run_spline(path, axes, is_last, out)?,
                None => self.run_with_corner(path, axes, block, is_last, out)?,
            }
        } else if motion > 10
            || self.conditions.tracking != 5
            || matches!(self.conditions.compensation, 41 | 42)
            || (is_apart && (seeks || self.conditions.compensation > 42))
        {
            return Err(SchleicherFault::Coupled.into());
        } else if is_apart {
            return self.run_apart(path, seconds, out);
        } else {
            self.run_special(path, axes, seeks, out)?;
        }
        Ok((seconds > 0.0)
            .then(|| path.path_feed())
            .flatten()
            .map_or(0.0, |feed| path.length() / feed.mm_per_s()))
    }

    /// A straight move under $1, G43 or G44.
    fn run_special(
        &mut self,
        path: Move<ProgramFrame>,
        axes: AxisSet,
        seeks: bool,
        out: &mut Out,
    ) -> Verdict {
        let (plane, mut line) = (self.mill.plane(), Move { from: self.mill.tool_place(), ..path });
        if path.arc().is_some() {
            return Err(SchleicherFault::Coupled.into());
        }
        let aside = match self.conditions.compensation {
            43 => self.mill.sizes()?.radius.mm(),
            44 => -self.mill.sizes()?.radius.mm(),
            _ => 0.0,
        };
        line.to = axes.iter().fold(line.from, |to, axis| {
            to.with(axis, path.to[axis] + if plane.contains(axis) { aside } else { 0.0 })
        });
        if seeks {
            return Ok(self.mill.run_until_contact(line, axes, out)?);
        }
        Ok(self.mill.run_standing_for(path.to, line, axes, Corner::Plain, out)?)
    }
}
