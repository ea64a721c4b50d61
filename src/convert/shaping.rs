//! From deeds to the plain blocks that a dialect can write.

use super::deeds::{Deed, Kind, Outputs};
use super::fault::ConvertFault;
use crate::catalog::Catalogs;
use crate::dialect::{Dialect, Go, Plain, Writer};
use crate::geometry::{
    Arc, Axis, AxisSet, Curve, Length, PerAxis, Plane, Point, Position, Rounded, Rpm, Turn,
    WorkFrame,
};
use crate::toolpath::{Coolant, MCode, Move};

/// With the rounding of their ends, chords stay within two micrometres.
const CHORD: f64 = 0.0008;
/// Old controls refuse an arc whose radius changes by much more.
const RADIUS_CHANGE: f64 = 0.001;
/// And one whose centre lies much further out.
const FURTHEST_CENTER: f64 = 8000.0;

/// What the other control is known to be in. It forgets much at a stop.
pub(super) struct Shaper<'a> {
    dialect: Dialect,
    writer: &'static Writer,
    catalogs: &'a Catalogs,
    position: PerAxis<Option<f64>>,
    speed: Option<Rpm>,
    spindle: Option<Option<Turn>>,
    coolant: Option<Coolant>,
}

impl<'a> Shaper<'a> {
    pub fn new(dialect: Dialect, catalogs: &'a Catalogs) -> Self {
        let writer = dialect.language().writer();
        Self {
            dialect,
            writer,
            catalogs,
            position: PerAxis::default(),
            speed: None,
            spindle: Some(None),
            coolant: Some(Coolant::default()),
        }
    }

    pub fn shape(
        &mut self,
        Deed { kind, outputs, .. }: &Deed,
        out: &mut Vec<Plain>,
    ) -> Result<(), ConvertFault> {
        // Nothing counts on what a control does at a stop: all is switched off before it, and on after it.
        if !matches!(kind, Kind::Tool { halts: true } | Kind::Stop { is_optional: false }) {
            self.set_speed(outputs.speed, out);
        }
        self.switch(outputs, out);
        match kind {
            Kind::Move(movement) => self.shape_move(movement, out),
            Kind::ToMachinePlace(_) if !self.writer.has_machine_places => {
                return Err(ConvertFault::MachinePlace { dialect: self.dialect });
            }
            Kind::ToMachinePlace(movement) => {
                let (named, feed) = (movement.travel.named, movement.path_feed());
                named.iter().for_each(|axis| self.position[axis] = None);
                let line = Move::straight(
                    self.rounded(movement.from),
                    self.rounded(movement.to),
                    movement.travel,
                );
                out.push(Plain::Go(Go { movement: line, named, feed, is_to_machine_place: true }));
            }
            &Kind::Tool { halts } => {
                let has_length = outputs
                    .tool
                    .and_then(|tool| self.catalogs.tools.get(tool))
                    .is_some_and(|tool| tool.reach() != Length::ZERO);
                out.push(Plain::Tool { tool: outputs.tool, halts, has_length });
                self.speed = None;
                self.forget();
            }
            &Kind::Stop { is_optional } => {
                out.push(Plain::Switch(MCode(is_optional.into())));
                self.forget();
            }
            Kind::Dwell(time) => out.push(Plain::Dwell(*time)),
            Kind::Auxiliary(code) => out.push(Plain::Switch(*code)),
            Kind::Switch => {}
        }
        Ok(())
    }

    fn forget(&mut self) {
        self.position = PerAxis::default();
        self.spindle.take_if(|turn| turn.is_some());
        self.coolant.take_if(|coolant| *coolant != Coolant::default());
    }

    fn set_speed(&mut self, speed: Rpm, out: &mut Vec<Plain>) {
        if self.speed.replace(speed).unwrap_or_default() != speed {
            out.push(Plain::Speed(speed));
        }
    }

    /// The blocks that bring a control from its start to these outputs.
    pub fn restart(dialect: Dialect, catalogs: &Catalogs, outputs: &Outputs) -> Vec<Plain> {
        let (mut shaper, mut out) = (Shaper::new(dialect, catalogs), Vec::new());
        shaper.set_speed(outputs.speed, &mut out);
        shaper.switch(outputs, &mut out);
        out
    }

    fn switch(&mut self, &Outputs { spindle, coolant, .. }: &Outputs, out: &mut Vec<Plain>) {
        let turn = match spindle {
            Some(Turn::Clockwise) => 3,
            Some(Turn::CounterClockwise) => 4,
            None => 5,
        };
        if self.spindle.replace(spindle) != Some(spindle) {
            out.push(Plain::Switch(MCode(turn)));
        }
        // While nothing is known, whatever is wanted is said: M09 too.
        let unknown = Coolant { flood: coolant == Coolant::default(), mist: false };
        out.extend(
            self.coolant.replace(coolant).unwrap_or(unknown).codes_to(coolant).map(Plain::Switch),
        );
    }

    fn rounded(&self, position: Position<WorkFrame>) -> Position<WorkFrame> {
        Position::from_fn(|axis| Rounded(position[axis], self.writer.decimals).value())
    }

    fn shape_move(&mut self, movement: &Move<WorkFrame>, out: &mut Vec<Plain>) {
        let is_writable = |(plane, arc): &(Plane, Arc)| {
            let is_flat = movement.rise_over(*plane).length() < CHORD / 100.0;
            let is_at_home = *plane == Plane::Xy || (self.writer.has_side_arcs && is_flat);
            is_at_home
                && movement.from[Axis::D] == movement.to[Axis::D]
                && arc.chords_within(CHORD) > 1
                && arc.start_radius() > 10.0 * CHORD
                && arc.center.abs().max_element() < FURTHEST_CENTER
        };
        let kept = movement.arc().filter(is_writable);
        let pieces = match (kept, movement.arc()) {
            (Some((_, arc)), _) => (arc.sweep.degrees().abs() / 180.0 - 1e-6)
                .max((arc.end_radius() - arc.start_radius()).abs() / RADIUS_CHANGE)
                .ceil()
                .max(1.0),
            (None, arc) => arc.map_or(1, |(_, arc)| arc.chords_within(CHORD)).into(),
        };
        let mut from = self.rounded(movement.from);
        for piece in (1..=pieces as u32).map(f64::from) {
            let to = self.rounded(if piece == pieces {
                movement.to
            } else {
                movement.point_at(piece / pieces)
            });
            let bent = kept.map(|(plane, arc)| {
                let center = Point::from(
                    arc.center.to_array().map(|value| Rounded(value, self.writer.decimals).value()),
                );
                (
                    plane,
                    Arc {
                        from: from.in_plane(plane),
                        to: to.in_plane(plane),
                        center,
                        sweep: arc.sweep * pieces.recip(),
                    },
                )
            });
            // Rounded ends that lie too near would make a full circle of it.
            let (piece, bound) =
                match bent.filter(|(_, arc)| arc.from.distance(arc.to) > 10.0 * CHORD) {
                    Some((plane, arc)) => (
                        Move::along(Curve::Arc(arc), plane, from, to, movement.travel),
                        plane.axis_set(),
                    ),
                    None => (Move::straight(from, to, movement.travel), AxisSet::default()),
                };
            let is_due = |&axis: &Axis| self.position[axis].replace(to[axis]) != Some(to[axis]);
            let named = bound.union(movement.travel.named.iter().filter(is_due).collect());
            if !named.is_empty() {
                out.push(Plain::Go(Go {
                    movement: piece,
                    named,
                    feed: movement.path_feed(),
                    is_to_machine_place: false,
                }));
            }
            from = to;
        }
    }
}
