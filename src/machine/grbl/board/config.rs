//! FluidNC's configuration. `$$` mirrors only a part of it, and less the older the firmware is.

use std::ops::RangeInclusive;

use super::{
    ACCELERATION, ARC_TOLERANCE, Board, Firmware, HOMING, JUNCTION_DEVIATION, RATE, REPORT_INCHES,
    STEPS, TRAVEL,
};
use crate::geometry::Axis;

const GENERAL: [(u16, &str); 3] = [
    (REPORT_INCHES, "report_inches"),
    (JUNCTION_DEVIATION, "junction_deviation_mm"),
    (ARC_TOLERANCE, "arc_tolerance_mm"),
];
const OF_EACH_AXIS: [(u16, &str); 4] = [
    (STEPS, "steps_per_mm"),
    (RATE, "max_rate_mm_per_min"),
    (ACCELERATION, "acceleration_mm_per_sec2"),
    (TRAVEL, "max_travel_mm"),
];
const PLANNER_BLOCKS: &str = "planner_blocks";
const HOMING_CYCLE: &str = "homing/cycle";
const HOME_POSITION: &str = "homing/mpos_mm";
const HOMES_TO_PLUS: &str = "homing/positive_direction";

impl Board {
    fn path(&self, axis: Axis, item: &str) -> String {
        format!("axes/{}/{item}", self.letter(axis).to_ascii_lowercase())
    }

    /// Each numbered setting, with the path that it mirrors.
    fn mirrors(&self) -> impl Iterator<Item = (u16, String)> {
        let of_axis = move |axis| {
            OF_EACH_AXIS.map(|(first, item)| (first + axis as u16, self.path(axis, item)))
        };
        let general = GENERAL.map(|(number, path)| (number, path.to_owned()));
        general.into_iter().chain(self.axes().iter().flat_map(of_axis))
    }

    /// The paths that must be asked for, once `$$` has been read.
    pub fn missing_config(&self) -> Vec<String> {
        if self.firmware != Firmware::FluidNc {
            return Vec::new();
        }
        let unmirrored = self.mirrors().filter(|(number, _)| !self.settings.contains_key(number));
        let homing =
            |axis| [HOMING_CYCLE, HOME_POSITION, HOMES_TO_PLUS].map(|item| self.path(axis, item));
        (unmirrored.map(|(_, path)| path))
            .chain([PLANNER_BLOCKS.into()])
            .chain(self.axes().iter().flat_map(homing))
            .collect()
    }

    pub fn note_config(&mut self, path: &str, value: &str) {
        let path = path.to_ascii_lowercase();
        let value = match value.trim() {
            "true" => Some(1.0),
            "false" => Some(0.0),
            number => number.parse().ok().filter(|number: &f64| number.abs() < 1e9),
        };
        let Some(value) = value else { return };
        let mirror = self.mirrors().find(|(_, mirrored)| *mirrored == path);
        if let Some((number, _)) = mirror {
            self.settings.insert(number, value);
        } else if path == PLANNER_BLOCKS {
            // One block of its ring always stays free.
            self.planner_slots = Some((value as usize).max(2) - 1);
        } else if path.ends_with(HOMING_CYCLE) && value > 0.0 {
            self.settings.entry(HOMING).or_insert(1.0);
        }
        self.config.insert(path, value);
    }

    pub(super) fn configured_home(
        &self,
        axis: Axis,
        travel: f64,
    ) -> Option<(f64, RangeInclusive<f64>)> {
        let item = |item| self.config.get(&self.path(axis, item)).copied();
        let home = item(HOME_POSITION).filter(|_| item(HOMING_CYCLE) > Some(0.0))?;
        let homes_to_plus = item(HOMES_TO_PLUS)? != 0.0;
        Some((home, if homes_to_plus { home - travel..=home } else { home..=home + travel }))
    }
}
