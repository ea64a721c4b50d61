//! Patterns of places at which a cycle is run.

use std::f64::consts::TAU;
use std::num::NonZeroU32;

use crate::geometry::{Angle, Arc, Point, Turn};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct BoltCircle {
    pub first: Point,
    pub center: Point,
    pub turn: Turn,
    /// How many holes the full circle would have.
    pub division: NonZeroU32,
    pub count: u32,
}

impl BoltCircle {
    pub fn holes(self) -> impl Iterator<Item = Point> {
        let pitch = TAU / f64::from(self.division.get()) * self.turn.sign();
        (0..self.count).map(move |hole| {
            Arc::sweeping(self.first, self.center, Angle::from_radians(pitch * f64::from(hole))).to
        })
    }
}
