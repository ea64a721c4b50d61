//! Writes a cycle's moves, each as a step of its own for SINGLE.

use std::collections::VecDeque;
use std::time::Duration;

use super::Cycle;
use crate::geometry::{Arc, Curve, Feed, Length, Plane, Point, Position, Turn, WorkFrame};
use crate::toolpath::{Action, Move, Pace, Travel};

#[derive(Debug, Clone)]
pub(super) struct Pen {
    plane: Plane,
    position: Position<WorkFrame>,
    /// How moves in the plane are run.
    milling: Travel,
    actions: VecDeque<Action>,
}

impl Pen {
    pub fn new(cycle: &Cycle) -> Self {
        let Cycle { plane, start, feed, exact_stop, ignores_override, follows_spindle, .. } =
            *cycle;
        let milling = Travel {
            pace: Pace::FeedIn(plane, feed),
            exact_stop,
            ignores_override,
            follows_spindle,
        };
        Self { plane, position: start, milling, actions: VecDeque::new() }
    }

    pub fn take(&mut self) -> Option<Action> {
        self.actions.pop_front()
    }

    pub fn ignore_override(&mut self) {
        self.milling.ignores_override = true;
    }

    /// The first move. It is made even if it has no length, as it may take up a tool's length.
    pub fn approach(&mut self, level: Length) {
        let movement = self.along_tool_axis(level, Pace::Rapid);
        self.push(movement);
    }

    pub fn rapid_to(&mut self, level: Length) {
        self.push_unless_standstill(self.along_tool_axis(level, Pace::Rapid));
    }

    pub fn feed_to(&mut self, level: Length, feed: Feed) {
        self.push_unless_standstill(self.along_tool_axis(level, Pace::Feed(feed)));
    }

    pub fn mill_to(&mut self, point: Point) {
        let to = self.position.over(self.plane, point);
        self.push_unless_standstill(Move::straight(self.position, to, self.milling));
    }

    pub fn mill_circle(&mut self, center: Point, turn: Turn) {
        let (here, point) = (self.position, self.position.in_plane(self.plane));
        let circle = Curve::Arc(Arc::between(point, point, center, turn));
        self.push_unless_standstill(Move::along(circle, self.plane, here, here, self.milling));
    }

    pub fn dwell(&mut self, time: Duration) {
        if !time.is_zero() {
            self.actions.push_back(Action::Dwell(time));
        }
    }

    /// Feeds to `level` with the spindle turned to `turn`, and no halt between the two.
    pub fn thread_to(&mut self, level: Length, feed: Feed, turn: Turn) {
        let movement = self.along_tool_axis(level, Pace::Feed(feed));
        self.position = movement.to;
        self.actions.extend([Action::Spindle(Some(turn)), Action::Move(movement)]);
    }

    pub fn act(&mut self, action: Action) {
        self.actions.push_back(action);
    }

    fn along_tool_axis(&self, level: Length, pace: Pace) -> Move<WorkFrame> {
        let to = self.position.with(self.plane.tool_axis(), level.mm());
        Move::straight(self.position, to, Travel { pace, exact_stop: true, ..self.milling })
    }

    fn push_unless_standstill(&mut self, movement: Move<WorkFrame>) {
        if !movement.is_standstill() {
            self.push(movement);
        }
    }

    fn push(&mut self, movement: Move<WorkFrame>) {
        self.position = movement.to;
        self.actions.extend([Action::Boundary, Action::Move(movement)]);
    }
}
