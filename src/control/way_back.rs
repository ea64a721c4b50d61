//! From where the operator has left the tool back to where the program stopped: up, across, down.

use crate::catalog::Parameters;
use crate::geometry::{Axis, Feed, MachineFrame, Position};
use crate::toolpath::{Move, Pace, Travel};
use crate::verify::{Refusal, admit};

/// For the last stretch, which may end in the cut.
const SETTING_DOWN: Feed = Feed::from_mm_per_min(200.0);

/// The moves across, and then those down. `highest` is the highest that Z has stood in this run.
pub(super) fn way_back(
    from: Position<MachineFrame>,
    to: Position<MachineFrame>,
    highest: f64,
    parameters: &Parameters,
) -> Result<[Vec<Move<MachineFrame>>; 2], Refusal> {
    let is_above = from.with(Axis::Z, 0.0) == to.with(Axis::Z, 0.0);
    let top = from[Axis::Z].max(to[Axis::Z]).max(if is_above { f64::MIN } else { highest });
    let near = top.min(to[Axis::Z] + parameters.clearance().mm().abs());
    let mut at = from;
    let mut legs = |stops: [(Position<MachineFrame>, Pace); 2]| {
        let legs = stops.map(|(stop, pace)| {
            Move::straight(
                std::mem::replace(&mut at, stop),
                stop,
                Travel { exact_stop: true, ..pace.into() },
            )
        });
        let legs = legs.into_iter().filter(|leg| !leg.is_standstill());
        legs.map(|leg| admit(&leg, parameters).map(|()| leg)).collect::<Result<Vec<_>, _>>()
    };
    Ok([
        legs([(from.with(Axis::Z, top), Pace::Rapid), (to.with(Axis::Z, top), Pace::Rapid)])?,
        legs([(to.with(Axis::Z, near), Pace::Rapid), (to, Pace::Feed(SETTING_DOWN))])?,
    ])
}
