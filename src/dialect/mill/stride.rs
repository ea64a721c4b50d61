//! The short way for bare blocks. Once one has gone the whole way through its dialect, and has come out as one cut,
//! those after it are cut alike.

use super::bare::BareBlock;
use crate::geometry::{Axis, LengthUnit, Position, ProgramFrame};
use crate::source::Origin;
use crate::toolpath::{Action, Corner, Instruction, Pace, Travel};

#[derive(Debug, Clone, Copy)]
pub(in crate::dialect) struct Stride {
    unit: LengthUnit,
    pub travel: Travel,
    pub corner: Corner,
}

impl Stride {
    /// From what has become of a bare block.
    pub fn after(
        block: &BareBlock,
        unit: Option<LengthUnit>,
        instructions: &[(Origin, Instruction)],
    ) -> Option<Self> {
        use Instruction::{Do, Element};
        let ([(origin, Do(Action::Block)), (_, Element(element))]
        | [(origin, Do(Action::Block)), (_, Do(Action::Codes(_))), (_, Element(element))]) =
            instructions
        else {
            return None;
        };
        let (travel, corner) = (element.movement.travel, element.corner);
        let is_cut = *origin == block.origin && travel.pace != Pace::Rapid;
        unit.filter(|_| is_cut).map(|unit| Self { unit, travel, corner })
    }

    #[inline(always)]
    pub(super) fn target(
        &self,
        from: Position<ProgramFrame>,
        block: &BareBlock,
    ) -> Position<ProgramFrame> {
        let aim =
            |to: Position<_>, axis: Axis| to.with(axis, self.unit.length(block.values[axis]).mm());
        block.axes.iter().fold(from, aim)
    }
}
