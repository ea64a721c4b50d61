//! Stretches of a contour that need no search. A long contour consists of little else.
//!
//! Let lines follow one another within a quarter turn, and move them all inward. As long as the corners
//! eat up none of them, the parallel only ever advances, and so never crosses itself. It then keeps its
//! full distance from every one of the lines.

use std::f64::consts::FRAC_1_SQRT_2;

use super::wall::Wall;
use crate::geometry::tolerance::SAME_POINT;

/// Whether these walls neither close a loop nor leave a neck for a tool of this radius.
pub(super) fn is_gentle(mut walls: impl Iterator<Item = Wall>, radius: f64) -> bool {
    let measured =
        |wall: &Wall| Some((wall.to - wall.from).normalize_and_length()).filter(|_| wall.is_line());
    let Some(mut last) = walls.next() else { return true };
    let Some((first_heading, mut room)) = measured(&last) else { return false };
    let mut last_heading = first_heading;
    walls.all(|wall| {
        let Some((heading, length)) = measured(&wall) else { return false };
        // An inside corner of the angle θ takes r·tan(θ/2) off both parallels.
        let eaten =
            radius * last_heading.perp_dot(heading).max(0.0) / (1.0 + last_heading.dot(heading));
        let is_gentle = heading.dot(first_heading) > FRAC_1_SQRT_2
            && last.to.distance_squared(wall.from) < SAME_POINT.powi(2)
            && eaten < room
            && eaten < length;
        (last, last_heading, room) = (wall, heading, length - eaten);
        is_gentle
    })
}
