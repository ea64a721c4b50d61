//! The plan view: the path in true proportions, how much of it is cut, and where the tool is.

use glam::DVec2;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::dots::Dots;
use crate::control::Mode;
use crate::geometry::{Length, Plane, Position, Rounded, WorkFrame};
use crate::message::messages;
use crate::ui::Panel;
use crate::ui::theme::Role;

/// The view never closes in further than this, in mm.
const SMALLEST_VIEW: f64 = 10.0;
/// Rapids are dotted.
const RAPID_PITCH: usize = 3;

messages! {
    enum PathText {
        Title { plane: Plane } => "Path {plane}";
        Size { width: Rounded, height: Rounded, unit: &'static str } => "{width} × {height} {unit}";
    }
}

impl Panel {
    pub(in crate::ui) fn plane_in_view(&self) -> Plane {
        let own = self.snapshot.report.as_ref().map(|report| report.sketch.plane());
        self.view.or(own).unwrap_or_default()
    }

    pub(super) fn draw_path(&self, area: Rect, buffer: &mut Buffer) {
        let (snapshot, plane) = (&self.snapshot, self.plane_in_view());
        let flat = |position: Position<WorkFrame>| {
            DVec2::from(plane.axes_by_letter().map(|axis| position[axis]))
        };
        let points = snapshot.report.as_ref().map_or(&[][..], |report| report.sketch.points());
        // While a program is written, where the tool happens to stand would only shrink it.
        let shows_tool = snapshot.situation.mode != Mode::Program;
        let points = points.get(usize::from(!shows_tool)..).unwrap_or_default();
        let tool = flat(snapshot.tip);
        let first = points.first().map_or(DVec2::ZERO, |point| flat(point.position));
        let (low, high) = (points.iter().map(|point| flat(point.position)))
            .chain(shows_tool.then_some(tool))
            .fold((first, first), |(low, high), point| (low.min(point), high.max(point)));

        let unit = snapshot.catalogs.parameters.unit();
        let [width, height] =
            (high - low).to_array().map(|side| Rounded(unit.value_of(Length::from_mm(side)), 1));
        let size = PathText::Size { width, height, unit: unit.symbol() }.to_string();
        let note = if points.is_empty() { "" } else { &size };
        let mut dots = Dots::new(self.pane(PathText::Title { plane }, note, area, buffer));
        let last_dot = (dots.size() - 1.0).max(DVec2::ZERO);
        let scale = (last_dot / (high - low).max(DVec2::splat(SMALLEST_VIEW))).min_element();
        let on_screen = |point: DVec2| {
            last_dot / 2.0 + (point - low.midpoint(high)) * DVec2::new(scale, -scale)
        };

        let done = snapshot.progress.as_ref().map_or(Length::ZERO, |progress| progress.travelled);
        for (from, to) in points.iter().zip(points.iter().skip(1)) {
            let [start, end] = [from, to].map(|point| on_screen(flat(point.position)));
            if to.is_reached_at_rapid {
                dots.line(start, end, RAPID_PITCH, Role::PathRapid);
                continue;
            }
            if start == end {
                // Seen along the tool, a hole would be a single dot.
                let role = if done > from.travelled { Role::PathDone } else { Role::PathCut };
                for arm in [DVec2::X, DVec2::Y] {
                    dots.line(end - arm, end + arm, 1, role);
                }
            }
            dots.line(start, end, 1, Role::PathCut);
            if done > from.travelled {
                let share = (done - from.travelled).mm() / (to.travelled - from.travelled).mm();
                dots.line(start, start.lerp(end, share.min(1.0)), 1, Role::PathDone);
            }
        }
        dots.draw(&self.theme, buffer);
        let marks = [(DVec2::ZERO, '+', Role::Warning), (tool, '●', Role::PathTool)];
        for (point, mark, role) in marks.into_iter().take(if shows_tool { 2 } else { 1 }) {
            if let Some(cell) = dots.cell_of(on_screen(point)).and_then(|at| buffer.cell_mut(at)) {
                cell.set_char(mark).set_style(self.theme.style(role));
            }
        }
    }
}
