//! Runs a queue of moves as fast as they allow.
//!
//! Working backward from a stop at the end of the queue gives the speed at which each move may be
//! entered. Going forward, the axes then speed up as far as those limits let them. So they can
//! always stop in time, even if no further move ever comes.

use std::collections::VecDeque;

use super::dynamics::{Dynamics, Override, Rates};
use super::profile::ramps;
use crate::geometry::{Displacement, Feed, MachineFrame, Position};
use crate::toolpath::Move;

/// How many moves are planned together.
pub(crate) const LOOK_AHEAD: usize = 256;

#[derive(Debug)]
pub(crate) struct Planner {
    dynamics: Dynamics,
    knob: Override,
    is_held: bool,
    queue: VecDeque<Leg>,
    is_planned: bool,
    /// How far the first move has got.
    covered: f64,
    speed: f64,
    /// Where the last finished move ended.
    rest_position: Position<MachineFrame>,
}

#[derive(Debug)]
struct Leg {
    movement: Move<MachineFrame>,
    length: f64,
    rates: Rates,
    arriving: Displacement,
    /// What the corner at its start allows.
    corner_speed: f64,
    /// What the corner and all that follows allow.
    entry_speed: f64,
}

impl Planner {
    pub fn new(dynamics: Dynamics) -> Self {
        Self {
            dynamics,
            knob: Override::default(),
            is_held: false,
            queue: VecDeque::new(),
            is_planned: true,
            covered: 0.0,
            speed: 0.0,
            rest_position: Position::default(),
        }
    }

    /// It must have no moves.
    pub fn place_at(&mut self, position: Position<MachineFrame>) {
        self.rest_position = position;
    }

    /// Applies to the moves that are pushed from now on.
    pub fn set_dynamics(&mut self, dynamics: Dynamics) {
        self.dynamics = dynamics;
    }

    pub fn set_override(&mut self, knob: Override) {
        self.is_planned &= knob == self.knob;
        self.knob = knob;
    }

    /// While held, the axes brake along the path and then stand.
    pub fn set_held(&mut self, is_held: bool) {
        self.is_held = is_held;
    }

    pub fn len(&self) -> usize {
        self.queue.len()
    }

    pub fn speed(&self) -> Feed {
        Feed::from_mm_per_s(self.speed)
    }

    /// The share of the first move that is done.
    pub fn progress(&self) -> f64 {
        self.queue.front().map_or(0.0, |leg| self.covered / leg.length)
    }

    pub fn position(&self) -> Position<MachineFrame> {
        self.queue.front().map_or(self.rest_position, |leg| leg.movement.point_at(self.progress()))
    }

    /// Queues a move, which must not be a standstill.
    pub fn push(&mut self, movement: &Move<MachineFrame>) {
        let [leaving, arriving] = movement.headings();
        let corner_speed = match self.queue.back() {
            Some(last) if !last.movement.travel.exact_stop => {
                self.dynamics.corner_speed(last.arriving, leaving)
            }
            _ => 0.0,
        };
        self.queue.push_back(Leg {
            movement: *movement,
            length: movement.length(),
            rates: self.dynamics.rates(movement),
            arriving,
            corner_speed,
            entry_speed: 0.0,
        });
        self.is_planned = false;
    }

    /// Drops the moves after the first `keep`, but for those that are under way or are needed to
    /// brake in.
    pub fn shorten(&mut self, keep: usize) {
        let (mut to_shed, mut covered, mut needed) = (self.speed.powi(2), self.covered, 0);
        for leg in &self.queue {
            if to_shed <= 0.0 && covered == 0.0 {
                break;
            }
            to_shed -= 2.0 * leg.rates.deceleration * (leg.length - covered);
            (covered, needed) = (0.0, needed + 1);
        }
        self.queue.truncate(keep.max(needed));
        self.is_planned = false;
    }

    /// Forgets all moves where the axes are now. They should be at rest.
    pub fn clear(&mut self) {
        self.rest_position = self.position();
        self.queue.clear();
        (self.covered, self.speed) = (0.0, 0.0);
    }

    /// Lets time pass, until only `keep` moves are left. Returns the seconds that it took.
    pub fn advance(&mut self, seconds: f64, keep: usize) -> f64 {
        self.plan();
        let mut used = 0.0;
        while self.queue.len() > keep {
            match self.run_first(seconds - used) {
                Some(needed) => used += needed,
                None => return seconds,
            }
        }
        used
    }

    fn plan(&mut self) {
        if std::mem::replace(&mut self.is_planned, true) {
            return;
        }
        let mut exit: f64 = 0.0;
        for leg in self.queue.iter_mut().rev() {
            let can_brake = (exit.powi(2) + 2.0 * leg.rates.deceleration * leg.length).sqrt();
            leg.entry_speed = leg.corner_speed.min(leg.rates.cruise(self.knob)).min(can_brake);
            exit = leg.entry_speed;
        }
    }

    /// Returns how long the first move needed, if it ends within `seconds`.
    fn run_first(&mut self, seconds: f64) -> Option<f64> {
        let leg = self.queue.front()?;
        let cruise = if self.is_held { 0.0 } else { leg.rates.cruise(self.knob) };
        let exit = self.queue.get(1).map_or(0.0, |next| next.entry_speed);
        let mut used = 0.0;
        for ramp in
            ramps((leg.length - self.covered).max(0.0), self.speed, cruise, exit, &leg.rates)
        {
            let needed = ramp.seconds();
            if needed.is_infinite() {
                self.speed = 0.0;
                return None;
            }
            if used + needed > seconds {
                let (way, speed) = ramp.after((seconds - used).max(0.0));
                (self.covered, self.speed) = (self.covered + way, speed);
                return None;
            }
            (self.covered, self.speed, used) = (self.covered + ramp.way, ramp.to, used + needed);
        }
        (self.rest_position, self.covered) = (leg.movement.to, 0.0);
        self.queue.pop_front();
        if self.queue.front().is_none_or(|next| next.corner_speed == 0.0) {
            // The ramp ends at zero but for rounding.
            self.speed = 0.0;
        }
        Some(used)
    }
}
