//! What the axes' speeds and ramps allow along one move.

use std::f64::consts::FRAC_1_SQRT_2;

use serde::{Deserialize, Serialize};

use crate::catalog::{BoardPlanner, Parameters};
use crate::geometry::{Axis, Displacement, MachineFrame, PerAxis, Percent, least, most, tolerance};
use crate::toolpath::{Move, Pace, Shape};

/// The feed override knob.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Override {
    pub feed: Percent,
    pub rapid: Percent,
}

impl Default for Override {
    fn default() -> Self {
        Self { feed: Percent::FULL, rapid: Percent::FULL }
    }
}

/// The drives of all axes. Each limit is kept as its reciprocal, which spares a division for each axis of each move.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Dynamics {
    rapid: Limit,
    top_feed: Limit,
    acceleration: Limit,
    deceleration: Limit,
    /// The lower of the two ramps.
    gentlest: Limit,
    /// Nothing, unless a board does the planning.
    board: Option<BoardPlanner>,
}

#[derive(Debug, Clone, Copy)]
struct Limit(PerAxis<f64>);

impl Limit {
    fn of(limit: impl Fn(Axis) -> f64) -> Self {
        Self(PerAxis::from_fn(|axis| limit(axis).recip()))
    }

    /// The most that the path may have, when each axis takes its share and keeps to its limit.
    #[inline]
    fn along(&self, shares: PerAxis<f64>) -> f64 {
        // An axis that neither can move nor has to gives no number, and is passed over.
        Axis::ALL
            .into_iter()
            .fold(0.0, |worst, axis| most(shares[axis] * self.0[axis], worst))
            .recip()
    }

    /// That of the slowest of these axes that moves.
    fn slowest(&self, axes: &[Axis], shares: PerAxis<f64>) -> f64 {
        self.along(PerAxis::from_fn(|axis| f64::from(shares[axis] > 0.0 && axes.contains(&axis))))
    }
}

/// Speeds and ramps along the path of one move.
#[derive(Debug, Clone, Copy)]
pub(super) struct Rates {
    /// The speed at 100 %.
    nominal: f64,
    /// What no override may exceed.
    ceiling: f64,
    is_rapid: bool,
    ignores_override: bool,
    pub is_soft: bool,
    pub acceleration: f64,
    pub deceleration: f64,
}

impl Rates {
    pub fn nominal(&self) -> f64 {
        self.nominal
    }

    pub fn ceiling(&self) -> f64 {
        self.ceiling
    }

    pub fn gentlest(&self) -> f64 {
        self.acceleration.min(self.deceleration)
    }

    pub fn restrict(&mut self, speed: f64, ramp: f64) {
        self.ceiling = self.ceiling.min(speed);
        self.acceleration = self.acceleration.min(ramp);
        self.deceleration = self.deceleration.min(ramp);
    }

    pub fn cruise(&self, knob: Override) -> f64 {
        let percent = if self.is_rapid { knob.rapid } else { knob.feed };
        let factor = if self.ignores_override { 1.0 } else { percent.factor() };
        least(self.nominal * factor, self.ceiling)
    }
}

impl Dynamics {
    pub fn of(parameters: &Parameters) -> Self {
        Self {
            rapid: Limit::of(|axis| parameters.rapid(axis).mm_per_s()),
            top_feed: Limit::of(|axis| parameters.top_feed(axis).mm_per_s()),
            acceleration: Limit::of(|axis| parameters.acceleration(axis)),
            deceleration: Limit::of(|axis| parameters.deceleration(axis)),
            gentlest: Limit::of(|axis| {
                parameters.acceleration(axis).min(parameters.deceleration(axis))
            }),
            board: None,
        }
    }

    pub(super) fn on(self, board: Option<BoardPlanner>) -> Self {
        Self { board, ..self }
    }

    /// `heading` is any of the move's.
    #[inline]
    pub(super) fn rates(
        &self,
        movement: &Move<MachineFrame>,
        length: f64,
        heading: Displacement,
    ) -> Rates {
        let shares = match movement.shape {
            Shape::Straight => PerAxis::from_fn(|axis| {
                if (movement.to[axis] - movement.from[axis]).abs() < tolerance::NOISE {
                    0.0
                } else {
                    heading[axis].abs()
                }
            }),
            Shape::Arc { .. } => movement.shares_over(length),
        };
        let ceiling = self.rapid.along(shares);
        let (nominal, ceiling) = match movement.travel.pace {
            Pace::Rapid if self.board.is_some() => (ceiling, ceiling),
            Pace::Rapid => [self.rapid.slowest(&Axis::ALL, shares); 2].into(),
            Pace::Feed(feed) => (least(feed.mm_per_s(), self.top_feed.along(shares)), ceiling),
            Pace::FeedIn(plane, feed) => {
                let in_plane = feed.mm_per_s().min(self.top_feed.slowest(&plane.axes(), shares));
                (
                    (in_plane * movement.steepness_over(length, plane))
                        .min(self.top_feed.along(shares)),
                    ceiling,
                )
            }
        };
        let ramp = movement.travel.manner.ramp.factor().min(1.0);
        let mut rates = Rates {
            is_soft: movement.travel.manner.is_soft,
            nominal,
            ceiling,
            is_rapid: movement.travel.pace == Pace::Rapid,
            ignores_override: movement.travel.ignores_override,
            acceleration: self.acceleration.along(shares) * ramp,
            deceleration: self.deceleration.along(shares) * ramp,
        };
        if let Some((plane, arc)) = movement.arc() {
            // Speeding up and turning pull at right angles, so each may take 1/√2 of the ramp.
            // Turning takes v²/r.
            let inward = self.gentlest.slowest(&plane.axes(), shares) * ramp * FRAC_1_SQRT_2;
            let in_plane = (inward * arc.start_radius()).sqrt();
            rates.ceiling = ceiling.min(in_plane * length / arc.length());
            rates.nominal = nominal.min(rates.ceiling);
            rates.acceleration *= FRAC_1_SQRT_2;
            rates.deceleration *= FRAC_1_SQRT_2;
        }
        rates
    }

    /// The speed at which the path may turn from one unit heading to another.
    ///
    /// The corner is thought of as an arc that touches both legs and misses the tip by δ. With
    /// the angle θ between the legs its radius is δ·sin(θ/2) / (1 − sin(θ/2)), and v² = a·r.
    #[inline]
    pub(super) fn corner_speed(&self, arriving: Displacement, leaving: Displacement) -> f64 {
        let change = PerAxis::from_fn(|axis| (leaving[axis] - arriving[axis]).abs());
        let squared = change.dot(change);
        if squared < tolerance::SAME_HEADING.powi(2) {
            return f64::INFINITY;
        }
        let sine = most(1.0 - squared / 4.0, 0.0).sqrt();
        let deviation =
            self.board.map_or(tolerance::CORNER_DEVIATION, |board| board.corner_deviation.mm());
        (self.gentlest.along(change) * squared.sqrt() * deviation * sine / (1.0 - sine)).sqrt()
    }

    /// How many times a second the axes can change their speeds by `bend`.
    pub(super) fn turning(&self, bend: Displacement) -> f64 {
        self.gentlest.along(PerAxis::from_fn(|axis| bend[axis].abs()))
    }
}
