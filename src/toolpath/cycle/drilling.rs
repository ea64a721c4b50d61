//! Drilling, boring and tapping.

use std::time::Duration;

use super::{Cycle, Pen};
use crate::geometry::Turn;
use crate::toolpath::Action;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Drilling {
    /// At the bottom of each peck.
    pub dwell: Duration,
    pub between_pecks: BetweenPecks,
    pub retract: Retract,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum BetweenPecks {
    /// The drill stays down; the pause breaks the chip.
    Pause,
    /// The drill comes out to clear the chips, and returns to one clearance short of its depth.
    ComeOut,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Retract {
    Rapid,
    Feed,
}

impl Drilling {
    pub(super) fn peck(&self, cycle: &Cycle, infeed: u32, pen: &mut Pen) {
        let level = cycle.level(infeed);
        pen.feed_to(level, cycle.feed);
        pen.dwell(self.dwell);
        if infeed == cycle.infeeds.get() {
            match self.retract {
                Retract::Rapid => pen.rapid_to(cycle.clearance_plane()),
                Retract::Feed => pen.feed_to(cycle.clearance_plane(), cycle.feed),
            }
        } else if self.between_pecks == BetweenPecks::ComeOut {
            pen.rapid_to(cycle.clearance_plane());
            // A peck that ended above the surface would otherwise return above the clearance plane.
            if (level - cycle.surface).mm() * cycle.clearance.mm() <= 0.0 {
                pen.rapid_to(level + cycle.clearance);
            }
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Tapping {
    /// The spindle's direction on the way in.
    pub turn: Turn,
    /// With the spindle stopped, before it reverses.
    pub dwell: Duration,
}

impl Tapping {
    /// A tap that turns while its feed is slowed or halted breaks. So the override does not act,
    /// and the way in and out is a single step.
    pub(super) fn cut(&self, cycle: &Cycle, infeed: u32, pen: &mut Pen) {
        pen.ignore_override();
        pen.act(Action::Boundary);
        pen.thread_to(cycle.level(infeed), cycle.feed, self.turn);
        if !self.dwell.is_zero() {
            pen.act(Action::Spindle(None));
            pen.dwell(self.dwell);
        }
        pen.thread_to(cycle.clearance_plane(), cycle.feed, self.turn.reversed());
        pen.act(Action::Spindle(Some(self.turn)));
    }
}
