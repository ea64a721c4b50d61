//! As delivered, an axis has a ramp of 1000 mm/s² and a rapid of 50 mm/s.

use proptest::prelude::*;

use super::*;
use crate::geometry::{Angle, Axis, Feed, Percent, Plane, Point, Position};
use crate::testing::{parameters, seeded};
use crate::toolpath::{Pace, Shape, Travel};

fn feed(mm_per_s: f64) -> Travel {
    Pace::Feed(Feed::from_mm_per_s(mm_per_s)).into()
}

fn through(points: &[(f64, f64)], travel: Travel) -> Vec<Move<MachineFrame>> {
    let at = |&(x, y): &(f64, f64)| Position::xyz(x, y, 0.0);
    let starts = std::iter::once(&(0.0, 0.0)).chain(points);
    starts.zip(points).map(|(from, to)| Move::straight(at(from), at(to), travel)).collect()
}

fn planner(settings: &[(u8, f64)], moves: &[Move<MachineFrame>]) -> Planner {
    let mut planner = Planner::new(Dynamics::of(&parameters(settings)));
    moves.iter().for_each(|movement| planner.push(movement));
    planner
}

#[track_caller]
fn takes(mut planner: Planner, expected: f64) {
    let seconds = planner.advance(f64::INFINITY, 0);
    assert!((seconds - expected).abs() < 1e-9, "{seconds} s, not {expected} s");
}

#[test]
fn a_move_takes_its_way_over_its_speed_and_half_of_each_ramp() {
    let rapid = through(&[(100.0, 0.0)], Pace::Rapid.into());
    takes(planner(&[], &rapid), 100.0 / 50.0 + 0.025 + 0.025);
    takes(planner(&[(21, 200.0)], &rapid), 2.0 + 0.25 + 0.025);
    takes(planner(&[(25, 100.0), (44, 6000.0)], &rapid), 1.0 + 0.05 + 0.25);
}

#[test]
fn a_short_move_never_reaches_its_speed() {
    takes(
        planner(&[], &through(&[(0.1, 0.0)], Pace::Rapid.into())),
        2.0 * (0.1f64 / 1000.0).sqrt(),
    );
}

#[test]
fn a_feed_is_cut_back_to_the_largest_of_the_axis() {
    takes(planner(&[(48, 600.0)], &through(&[(100.0, 0.0)], feed(30.0))), 10.0 + 0.01);
}

#[test]
fn look_ahead_runs_through_and_exact_stop_does_not() {
    let points: Vec<_> = (1..=100).map(|x| (f64::from(x), 0.0)).collect();
    takes(planner(&[], &through(&points, feed(20.0))), 5.0 + 0.02);
    let stopping = Travel { exact_stop: true, ..feed(20.0) };
    takes(planner(&[], &through(&points, stopping)), 5.0 + 100.0 * 0.02);
}

#[test]
fn the_override_scales_what_it_may() {
    let with = |percent, acts_on_rapids, travel| {
        let mut planner = planner(&[], &through(&[(100.0, 0.0)], travel));
        planner.set_override(Override {
            feed: Percent(percent),
            rapid: Percent(if acts_on_rapids { percent } else { 100 }),
        });
        planner
    };
    takes(with(50, true, feed(20.0)), 10.01);
    takes(with(50, true, Travel { ignores_override: true, ..feed(20.0) }), 5.02);
    takes(with(50, true, Pace::Rapid.into()), 4.025);
    takes(with(50, false, Pace::Rapid.into()), 2.05);
    takes(with(150, true, Pace::Rapid.into()), 2.05);
}

#[test]
fn a_hold_brakes_in_the_way_that_the_ramp_needs() {
    let mut planner = planner(&[], &through(&[(100.0, 0.0)], Pace::Rapid.into()));
    planner.advance(1.0, 0);
    let before = planner.position()[Axis::X];
    planner.set_held(true);
    planner.advance(10.0, 0);
    assert!((planner.position()[Axis::X] - before - 50.0 * 50.0 / 2000.0).abs() < 1e-9);
    assert_eq!(planner.speed(), Feed::default());
}

#[test]
fn a_tight_circle_is_slowed_to_what_the_axes_can_turn() {
    let shape = Shape::Arc {
        plane: Plane::Xy,
        center: Point::new(0.1, 0.0),
        sweep: Angle::from_degrees(3600.0),
    };
    let circle =
        Move { shape, ..Move::straight(Position::default(), Position::default(), feed(30.0)) };
    let mut planner = planner(&[], &[circle]);
    planner.advance(0.2, 0);
    assert!((1.0..=(1000.0f64 * 0.1).sqrt()).contains(&planner.speed().mm_per_s()));
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn whatever_the_operator_does_the_speed_keeps_to_ramp_and_rapid(
        points in prop::collection::vec((-3.0..3.0, -3.0..3.0), 1..12),
        knobs in prop::collection::vec((0..=150u8, any::<bool>()), 40),
    ) {
        const TICK: f64 = 0.002;
        let moves = through(&points, feed(33.0));
        let mut planner = planner(&[], &moves);
        let knobs = knobs.into_iter().flat_map(|knob| [knob; 10]);
        for (percent, is_held) in knobs.chain([(100, false); 2500]) {
            planner.set_override(Override { feed: Percent(percent), rapid: Percent(percent) });
            planner.set_held(is_held);
            let (speed, position) = (planner.speed().mm_per_s(), planner.position());
            planner.advance(TICK, 0);
            // On a diagonal both axes add their ramps.
            prop_assert!((planner.speed().mm_per_s() - speed).abs() <= 1415.0 * TICK);
            prop_assert!((planner.position() - position).length() <= 50.0 * TICK);
        }
        prop_assert_eq!(planner.position(), moves[moves.len() - 1].to);
    }
}
