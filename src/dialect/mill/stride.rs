//! The short way for the blocks that a long program consists of.
//!
//! A bare line has coordinates, and at most a feed, a comment and words that repeat what is in force. Once one has
//! gone the whole way through its dialect, and has come out as one straight cut, those after it are cut alike.

use super::Mill;
use crate::dialect::Out;
use crate::dialect::cursor::LARGEST_VALUE;
use crate::dialect::digits::decimal;
use crate::geometry::{Axis, AxisSet, LengthUnit, PerAxis, ProgramFrame, Side};
use crate::source::{Fault, Origin};
use crate::toolpath::{Action, Corner, Instruction, Move, Pace, Shape, Travel};

/// What a dialect writes around the coordinates. Other spellings take the long way.
#[derive(Debug, Clone, Copy)]
pub(in crate::dialect) struct BareForm {
    /// Before the block's number, which may be left out.
    pub numbered_by: &'static str,
    pub highest_number: u32,
    pub head: &'static str,
    pub repeats: Repeats,
    /// It may be left out.
    pub tail: &'static str,
    /// Whether the rest of a row is a comment that means nothing to the control.
    pub is_comment: fn(&str) -> bool,
}

/// What post-processors write in each block although it is in force.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::dialect) enum Repeats {
    /// `G1` or `G01`, before the head.
    Motion,
    /// `R0`, `RL` or `RR`, behind the coordinates.
    Side,
}

#[derive(Debug, Clone, Copy)]
pub(in crate::dialect) struct BareLine {
    pub origin: Origin,
    pub number: Option<u32>,
    pub axes: AxisSet,
    pub values: PerAxis<f64>,
    pub names_motion: bool,
    /// That of the compensation, if it names one or names none.
    pub side: Option<Option<Side>>,
    /// Its F word, which is positive.
    pub feed: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(in crate::dialect) struct Stride {
    unit: LengthUnit,
    pub travel: Travel,
    pub corner: Corner,
}

impl BareForm {
    pub const fn numbered_up_to(highest_number: u32) -> Self {
        Self {
            numbered_by: "N",
            highest_number,
            head: "",
            repeats: Repeats::Motion,
            tail: "",
            is_comment: |_| false,
        }
    }

    pub const fn with_comments_in_brackets(self) -> Self {
        Self {
            is_comment: |rest| rest.starts_with('(') && rest.find(')') == Some(rest.len() - 1),
            ..self
        }
    }

    /// In Heidenhain's dialects, a `~` would carry it on into the next row.
    pub const fn with_comments_after_semicolon(self) -> Self {
        Self { is_comment: |rest| rest.starts_with(';') && !rest.contains('~'), ..self }
    }

    #[inline(always)]
    pub fn read(self, (origin, mut row): (Origin, &str)) -> Option<BareLine> {
        let mut line = BareLine {
            origin,
            number: None,
            axes: AxisSet::default(),
            values: PerAxis::default(),
            names_motion: false,
            side: None,
            feed: None,
        };
        if let Some((number, rest)) =
            row.strip_prefix(self.numbered_by).and_then(|rest| decimal(rest, false))
        {
            let is_sound = !number.has_point && number.value <= self.highest_number.into();
            (line.number, row) =
                (Some(number.value as u32), rest.strip_prefix(' ').filter(|_| is_sound)?);
        }
        if self.repeats == Repeats::Motion
            && let Some(rest) = row
                .strip_prefix('G')
                .and_then(|code| code.strip_prefix("1 ").or_else(|| code.strip_prefix("01 ")))
        {
            (line.names_motion, row) = (true, rest);
        }
        row = row.strip_prefix(self.head)?;
        for axis in Axis::SPATIAL {
            let (sign, digits) = match *row.as_bytes() {
                [letter, ..] if char::from(letter) != axis.letter() => continue,
                [_, b'-', ..] => (-1.0, &row[2..]),
                [_, b'+', ..] => (1.0, &row[2..]),
                [_, ..] => (1.0, &row[1..]),
                [] => break,
            };
            let (value, rest) = value_of_word(digits)?;
            (line.values[axis], line.axes, row) = (sign * value, line.axes.with(axis), rest);
        }
        if line.axes.is_empty() {
            return None;
        }
        if self.repeats == Repeats::Side
            && let Some(word) = row.strip_prefix('R')
        {
            let (name, rest) = word.split_once(' ').unwrap_or((word, ""));
            let side = match name {
                "0" => None,
                "L" => Some(Side::Left),
                "R" => Some(Side::Right),
                _ => return None,
            };
            (line.side, row) = (Some(side), rest);
        }
        if let Some(digits) = row.strip_prefix('F') {
            let (feed, rest) = value_of_word(digits).filter(|&(feed, _)| feed > 0.0)?;
            (line.feed, row) = (Some(feed), rest);
        }
        (row.is_empty() || row == self.tail || (self.is_comment)(row)).then_some(line)
    }
}

/// With what follows it and its blank.
#[inline(always)]
fn value_of_word(digits: &str) -> Option<(f64, &str)> {
    let (number, rest) = decimal(digits, false)
        .filter(|(number, _)| number.is_exact && number.value <= LARGEST_VALUE)?;
    Some((number.value, rest.strip_prefix(' ').unwrap_or(rest)))
}

impl Stride {
    /// From what has become of a bare line.
    pub fn after(
        line: &BareLine,
        unit: Option<LengthUnit>,
        instructions: &[(Origin, Instruction)],
    ) -> Option<Self> {
        let [(origin, Instruction::Do(Action::Block)), (_, Instruction::Element(element))] =
            instructions
        else {
            return None;
        };
        let (Move { shape, travel, .. }, corner) = (element.movement, element.corner);
        let is_cut =
            *origin == line.origin && shape == Shape::Straight && travel.pace != Pace::Rapid;
        unit.filter(|_| is_cut).map(|unit| Self { unit, travel, corner })
    }
}

impl Mill {
    #[inline]
    pub(super) fn stride(
        &mut self,
        stride: &Stride,
        line: &BareLine,
        instructions: &mut Vec<(Origin, Instruction)>,
    ) -> Result<Move<ProgramFrame>, Fault> {
        let (from, out) = (self.here(), &mut Out { origin: line.origin, instructions });
        let to = line
            .axes
            .iter()
            .fold(from, |to, axis| to.with(axis, stride.unit.length(line.values[axis]).mm()));
        let movement = Move::straight(from, to, stride.travel);
        out.begin_block();
        self.run(movement, line.axes, stride.corner, out)
            .map_err(|fault| Fault::new(line.origin, fault))?;
        Ok(movement)
    }
}
