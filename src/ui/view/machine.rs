//! The machine's tool, spindle, feed and modal codes, and the keys that jog it.

use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Rect};
use ratatui::text::Line;

use super::draw_lines;
use crate::geometry::{Axis, Feed, Length, Percent, Rounded, Turn};
use crate::message::messages;
use crate::toolpath::Pace;
use crate::ui::Panel;
use crate::ui::action::Action;
use crate::ui::theme::Role;

pub(super) const HEIGHT: u16 = 6;

messages! {
    enum MachineText {
        NoTool => "no tool";
        Rapid => "rapid";
        SpindleOff => "off";
        Clockwise => "M3 cw";
        CounterClockwise => "M4 ccw";
        Mist => "M7 mist";
        Flood => "M8 flood";
        ActualFeed { feed: Rounded } => "is {feed}";
        Jog => "Jog";
        Step { step: Rounded, unit: &'static str } => "One press moves {step} {unit}; hold to go on";
    }
}

impl Panel {
    pub(super) fn draw_machine(&self, area: Rect, buffer: &mut Buffer) {
        let (snapshot, outputs) = (&self.snapshot, self.snapshot.outputs);
        let unit = snapshot.catalogs.parameters.unit();
        let shown = |feed: Feed| {
            Rounded(unit.value_of(Length::from_mm(feed.mm_per_min())), unit.decimals() - 3)
        };
        let listed = snapshot.tool.and_then(|at| Some((at, snapshot.catalogs.tools.get(at)?)));
        let tool = match listed {
            Some((number, tool)) => {
                format!("{number} Ø{} {}", self.shown_length(tool.diameter), tool.name)
            }
            None => MachineText::NoTool.to_string(),
        };
        let (turn, role) = match outputs.spindle {
            None => (MachineText::SpindleOff, Role::Text),
            Some(Turn::Clockwise) => (MachineText::Clockwise, Role::Warning),
            Some(Turn::CounterClockwise) => (MachineText::CounterClockwise, Role::Warning),
        };
        let mut spindle = self.line(format_args!("S {} ", outputs.spindle_speed.0), Role::Text);
        spindle.push_span(self.span(turn, role));
        let coolant = [
            (outputs.coolant.flood, MachineText::Flood),
            (outputs.coolant.mist, MachineText::Mist),
        ];
        for (_, name) in coolant.iter().filter(|(is_on, _)| *is_on) {
            spindle.push_span(self.span(format_args!("  {name}"), Role::Key));
        }
        let pace = match snapshot.pace.map(Pace::feed) {
            Some(Some(feed)) => format!("{} × ", shown(feed)),
            Some(None) => format!("{} × ", MachineText::Rapid),
            None => String::new(),
        };
        let knob = snapshot.feed_override;
        let feed = Line::from_iter([
            self.span(format_args!("F {pace}"), Role::Text),
            self.span(
                format_args!("{} %  ", knob.0),
                if knob == Percent::FULL { Role::Text } else { Role::Warning },
            ),
            self.span(MachineText::ActualFeed { feed: shown(snapshot.speed) }, Role::Faint),
        ]);
        let lines =
            [self.line(tool, Role::Title), spindle, feed, self.line(&snapshot.codes, Role::Text)];
        let inner = self.pane(
            &snapshot.machine,
            &format!("{} · {}", snapshot.zeros.active, unit.symbol()),
            area,
            buffer,
        );
        draw_lines(lines, inner, buffer);
    }

    pub(super) fn draw_jog_keys(&self, area: Rect, buffer: &mut Buffer) {
        let parameters = &self.snapshot.catalogs.parameters;
        let step = Rounded(self.jog_step.shown(Axis::X, parameters), 4);
        let mut lines = vec![
            self.line(MachineText::Step { step, unit: parameters.unit().symbol() }, Role::Title),
        ];
        lines.extend(self.snapshot.axes.iter().map(|axis| {
            Line::from_iter(Action::jogging(axis).into_iter().flat_map(|action| {
                let key = self.span(format_args!("{:<12}", self.key_for(action)), Role::Key);
                [self.span(format_args!("{}  ", action.text()), Role::Text), key]
            }))
        }));
        let inner = self.pane(MachineText::Jog, "", area, buffer);
        draw_lines(lines, inner.inner(Margin::new(1, 0)), buffer);
    }
}
