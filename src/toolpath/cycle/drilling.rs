//! Drilling, boring and tapping.

use std::time::Duration;

use super::{Cycle, Pen};
use crate::geometry::{Length, Turn};
use crate::toolpath::Action;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Drilling {
    /// At the bottom of each peck.
    pub dwell: Duration,
    pub between_pecks: BetweenPecks,
    pub retract: Retract,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum BetweenPecks {
    /// The drill stays down; the pause breaks the chip.
    Pause,
    /// The drill lifts this far to break the chip.
    Lift(Length),
    /// The drill comes out to clear the chips, and returns to short of its depth: by `gap`, or else
    /// by the clearance.
    ComeOut { gap: Option<Length> },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Retract {
    Rapid,
    Feed,
    /// At rapid with the spindle stopped, which then turns this way again.
    Stopped(Turn),
}

impl Drilling {
    pub(super) fn peck(&self, cycle: &Cycle, infeed: u32, pen: &mut Pen) {
        let level = cycle.level(infeed);
        pen.feed_to(level, cycle.feed);
        pen.dwell(self.dwell);
        if infeed == cycle.infeeds.get() {
            return self.retract(cycle, pen);
        }
        match self.between_pecks {
            BetweenPecks::Pause => {}
            BetweenPecks::Lift(by) => pen.rapid_to(level + by),
            BetweenPecks::ComeOut { gap } => {
                pen.rapid_to(cycle.clearance_plane());
                // A peck that ended above the surface would return above the clearance plane.
                if (level - cycle.surface).mm() * cycle.clearance.mm() <= 0.0 {
                    pen.rapid_to(level + gap.unwrap_or(cycle.clearance));
                }
            }
        }
    }

    fn retract(&self, cycle: &Cycle, pen: &mut Pen) {
        match self.retract {
            Retract::Rapid => pen.rapid_to(cycle.exit),
            Retract::Feed => pen.feed_to(cycle.exit, cycle.feed),
            Retract::Stopped(turn) => {
                pen.act(Action::Spindle(None));
                pen.rapid_to(cycle.exit);
                pen.act(Action::Spindle(Some(turn)));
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
        pen.thread_to(cycle.exit, cycle.feed, self.turn.reversed());
        pen.act(Action::Spindle(Some(self.turn)));
    }
}
