//! Roundings and chamfers between two elements of a contour.

use std::f64::consts::PI;

use super::fault::ContourFault;
use super::instruction::{Sourced, Waiting};
use super::{Corner, Element, Instruction, Move};
use crate::geometry::tolerance::{NOISE, SAME_HEADING, SAME_POINT};
use crate::geometry::{Arc, Course, Curve, Turn};
use crate::source::{Fault, Origin};

#[derive(Debug, Clone, Default)]
pub(super) struct CornerBreaker {
    /// An element whose corner waits for the next one.
    open: Option<Sourced<Element>>,
    waiting: Waiting,
}

impl CornerBreaker {
    pub fn is_undecided(&self) -> bool {
        self.open.is_some()
    }

    pub fn push(
        &mut self,
        origin: Origin,
        instruction: Instruction,
        out: &mut Vec<Sourced<Instruction>>,
    ) -> Result<(), Fault> {
        match instruction {
            Instruction::Element(element) => {
                let element = self.close_corner(element, out)?;
                match element.corner {
                    Corner::Plain | Corner::Mitred => {
                        out.push((origin, Instruction::Element(element)))
                    }
                    _ => self.open = Some((origin, element)),
                }
            }
            Instruction::Cycle(_) if self.open.is_some() => return self.finish(),
            _ if self.open.is_some() => self.waiting.push(origin, instruction)?,
            _ => out.push((origin, instruction)),
        }
        Ok(())
    }

    pub fn finish(&self) -> Result<(), Fault> {
        match self.open {
            Some((origin, _)) => Err(Fault::new(origin, ContourFault::CornerLacksLeg)),
            None => Ok(()),
        }
    }

    /// Emits the open element with its corner, and returns what is left of `next`.
    fn close_corner(
        &mut self,
        next: Element,
        out: &mut Vec<Sourced<Instruction>>,
    ) -> Result<Element, Fault> {
        let Some((origin, first)) = self.open.take() else { return Ok(next) };
        let curves = break_corner(&first, &next).map_err(|fault| Fault::new(origin, fault))?;
        let mut emit = |element| out.push((origin, Instruction::Element(element)));
        let plain = Element { corner: Corner::Plain, ..first };
        let Some([before, corner, after]) = curves else {
            emit(plain);
            out.append(&mut self.waiting.0);
            return Ok(next);
        };
        // An exact stop belongs to the end of the block, which is now the end of its corner.
        let mut leg = reshaped(&plain, before);
        leg.movement.travel.exact_stop = false;
        emit(leg);
        emit(Element {
            axes: first.plane.axes().into_iter().collect(),
            ..reshaped(&plain, corner)
        });
        out.append(&mut self.waiting.0);
        Ok(reshaped(&next, after))
    }
}

fn reshaped(element: &Element, curve: Curve) -> Element {
    let Move { from, to, travel, .. } = element.movement;
    let from = from.over(element.plane, curve.start());
    Element { movement: Move::along(curve, element.plane, from, to, travel), ..*element }
}

/// The shortened legs with the corner piece between them, or nothing where there is no corner.
fn break_corner(first: &Element, next: &Element) -> Result<Option<[Curve; 3]>, ContourFault> {
    let is_leg = |element: &Element| {
        element.plane == first.plane
            && element.has_heading()
            && element.movement.rise_over(first.plane).length() < NOISE
    };
    if !is_leg(first) || !is_leg(next) {
        return Err(ContourFault::CornerLacksLeg);
    }
    let (before, after) = (first.curve(), next.curve());
    let turn = before.arriving().turn_into(&after.leaving(), Turn::Clockwise);
    if turn.radians().abs() < SAME_HEADING {
        return Ok(None);
    }
    let (back, ahead) = (before.arriving().reversed(), after.leaving());
    let corner = match first.corner {
        Corner::Plain | Corner::Mitred => return Ok(None),
        Corner::Rounded { radius } => {
            let turn = Turn::toward(Course::inside_of(turn));
            rounding(back, ahead, radius.mm(), turn).ok_or(ContourFault::CornerDoesNotFit)?
        }
        Corner::Chamfered { .. } if first.is_arc() || next.is_arc() => {
            return Err(ContourFault::ChamferOnArc);
        }
        Corner::Chamfered { .. } if PI - turn.radians().abs() < SAME_HEADING => {
            return Err(ContourFault::CornerDoesNotFit);
        }
        Corner::Chamfered { leg } => Curve::Line {
            from: back.point + back.heading * leg.mm(),
            to: ahead.point + ahead.heading * leg.mm(),
        },
    };
    let (cut_before, cut_after) =
        (back.distance_to(corner.start()), ahead.distance_to(corner.end()));
    if cut_before > before.length() + SAME_POINT || cut_after > after.length() + SAME_POINT {
        return Err(ContourFault::CornerDoesNotFit);
    }
    let before = before.ending_at(corner.start(), cut_before);
    Ok(Some([before, corner, after.starting_at(corner.end(), cut_after)]))
}

/// The rounding's centre lies one radius inside both legs, so where their parallels cross.
fn rounding(back: Course, ahead: Course, radius: f64, turn: Turn) -> Option<Curve> {
    let inward = radius * turn.sign();
    let center = back.offset(-inward)?.first_meeting(&ahead.offset(inward)?)?.point;
    let (from, to) = (back.foot_of(center), ahead.foot_of(center));
    Some(if from.distance(to) < SAME_POINT {
        Curve::Line { from, to }
    } else {
        Curve::Arc(Arc::between(from, to, center, turn))
    })
}
