//! How fast the axes run: look-ahead planning for the simulator and for run times.
//!
//! The arithmetic is in millimetres and seconds. A rotary axis counts a degree as a millimetre.

mod dynamics;
mod planner;
mod profile;
#[cfg(test)]
mod tests;

use std::time::Duration;

pub(crate) use dynamics::{Dynamics, Override};
pub(crate) use planner::{LOOK_AHEAD, Planner};

use crate::geometry::MachineFrame;
use crate::toolpath::Move;

/// Adds up how long moves and dwells take at 100 %, by running them through a planner.
#[derive(Debug)]
pub(crate) struct Stopwatch {
    planner: Planner,
    seconds: f64,
}

impl Stopwatch {
    pub fn new(dynamics: Dynamics) -> Self {
        Self { planner: Planner::new(dynamics), seconds: 0.0 }
    }

    pub fn add(&mut self, movement: &Move<MachineFrame>) {
        self.planner.push(movement);
        if self.planner.len() >= LOOK_AHEAD {
            self.seconds += self.planner.advance(f64::INFINITY, LOOK_AHEAD / 2);
        }
    }

    /// Brings the axes to rest, and lets them stand for a time.
    pub fn rest(&mut self, time: Duration) {
        self.seconds += self.planner.advance(f64::INFINITY, 0) + time.as_secs_f64();
    }

    /// The time until the axes are at rest.
    pub fn read(&mut self) -> Duration {
        self.rest(Duration::ZERO);
        Duration::try_from_secs_f64(self.seconds).unwrap_or(Duration::MAX)
    }
}
