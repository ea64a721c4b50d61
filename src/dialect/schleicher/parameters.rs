//! The R parameters.

use std::fmt;

use foldhash::HashMap;

use super::fault::SchleicherFault;
use crate::catalog::ZeroId;
use crate::dialect::mill::ParameterNumber;
use crate::geometry::{Axis, Displacement};

/// From here on, each hundred has one parameter for each axis.
const FIRST_OF_AXES: u16 = 10_001;

pub(super) type Parameters = HashMap<Parameter, f64>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Parameter(u16);

/// What the parameters of the axes hold.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Offset {
    Zero(ZeroId),
    /// It is added to every zero.
    Overlay,
    /// What G92 has come to.
    Preset,
}

impl Offset {
    fn all() -> impl Iterator<Item = Self> {
        ZeroId::WORK.into_iter().map(Self::Zero).chain([Self::Overlay, Self::Preset])
    }

    pub fn parameter(self, axis: Axis) -> Parameter {
        Parameter(
            FIRST_OF_AXES
                + 100 * Self::all().take_while(|&other| other != self).count() as u16
                + axis as u16,
        )
    }

    pub fn read(self, parameters: &Parameters) -> Displacement {
        Displacement::from_fn(|axis| {
            parameters.get(&self.parameter(axis)).copied().unwrap_or_default()
        })
    }

    pub fn write(self, value: Displacement, parameters: &mut Parameters) {
        parameters.extend(Axis::ALL.map(|axis| (self.parameter(axis), value[axis])));
    }
}

impl Parameter {
    pub fn new(number: f64) -> Result<Self, SchleicherFault> {
        let parameter = Self(number as u16);
        let exists = f64::from(parameter.0) == number
            && (parameter.0 < 10_000 || parameter.offset().is_some());
        exists.then_some(parameter).ok_or(SchleicherFault::NoSuchParameter)
    }

    pub fn is_whole(self) -> bool {
        matches!(self.0, 0..1000 | 2000..6000)
    }

    pub fn offset(self) -> Option<(Offset, Axis)> {
        let place = usize::from(self.0.checked_sub(FIRST_OF_AXES)?);
        Some((Offset::all().nth(place / 100)?, *Axis::ALL.get(place % 100)?))
    }
}

impl From<ParameterNumber> for Parameter {
    fn from(number: ParameterNumber) -> Self {
        Self(number.0)
    }
}

impl fmt::Display for Parameter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "R{}", self.0)
    }
}
