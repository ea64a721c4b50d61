//! Reads a block's words from left to right.

use super::block::{Block, Call, Dimension, Statement};
use super::codes::{self, LONG_ADDRESSES};
use super::fault::SinumerikFault;
use super::row::{is_in_name, keyword, name};
use super::variables::{Argument, Cell, Value, Variables};
use crate::dialect::WordFault;
use crate::dialect::cursor::{Cursor, Scanned, whole};
use crate::dialect::expression::Reader;
use crate::dialect::fault::CommonFault;
use crate::dialect::mill::Mill;
use crate::geometry::LengthUnit;

const LETTERS: [&str; 17] =
    ["X", "Y", "Z", "I", "J", "K", "F", "G", "M", "S", "T", "D", "A", "B", "C", "P", "H"];
#[rustfmt::skip]
const DIMENSIONS: [(&str, Dimension); 5] = [
    ("AC", Dimension::Absolute), ("IC", Dimension::Incremental), ("DC", Dimension::Nearest),
    ("ACP", Dimension::ToPlus), ("ACN", Dimension::ToMinus),
];

/// What a block finds when it runs.
pub(super) struct Surroundings<'a> {
    pub variables: &'a mut Variables,
    /// What the caller has passed on, until PROC takes it.
    pub arguments: &'a mut Option<Call>,
    /// ENDFOR has led back to this block.
    pub is_next_pass: bool,
    pub mill: &'a Mill,
    pub unit: LengthUnit,
}

impl Surroundings<'_> {
    pub fn tool_radius(&self) -> Option<f64> {
        self.mill.sizes().ok().map(|tool| self.unit.value_of(tool.radius))
    }
}

pub(super) struct Reading<'a> {
    pub cursor: Cursor<'a>,
    /// Without these only the form is checked.
    pub found: Option<Surroundings<'a>>,
    pub block: Block,
    /// Of brackets.
    pub depth: usize,
}

pub(super) fn read<'a>(cursor: Cursor<'a>, found: Option<Surroundings<'a>>) -> Scanned<Block> {
    let mut reading = Reading { cursor, found, block: Block::default(), depth: 0 };
    while !reading.cursor.is_done() {
        let start = reading.cursor.at();
        reading.word().map_err(|fault| WordFault {
            span: fault.span.or(Some(reading.cursor.since(start))),
            ..fault
        })?;
    }
    Ok(reading.block)
}

impl Reading<'_> {
    fn word(&mut self) -> Scanned<()> {
        let (start, mut ahead) = (self.cursor, self.cursor);
        if let Some(name) = name(&mut ahead) {
            let address = LONG_ADDRESSES.iter().find(|known| known.eq_ignore_ascii_case(name));
            return match (address, codes::named(name)) {
                (Some(address), _) if ahead.eat("=") => {
                    self.cursor = ahead;
                    self.assigned(address, start)
                }
                (_, Some(code)) => {
                    self.cursor = ahead;
                    Ok(self.block.add_code(code)?)
                }
                _ if ahead.rest().starts_with(['=', '[']) => self.assignment(),
                _ => self.statement(),
            };
        }
        let Some(&letter) = LETTERS.iter().find(|letter| self.cursor.eat(letter)) else {
            return match start.rest().as_bytes() {
                [b'R' | b'r', ..] => self.assignment(),
                [b'L' | b'l', b'0'..=b'9', ..] => self.statement(),
                [b'$', ..] => self.operand().and(Err(start.unknown())),
                _ => Err(start.unknown()),
            };
        };
        ahead = self.cursor;
        let index = ahead.take_while(|c| c.is_ascii_digit());
        if !ahead.eat("=") {
            return self.literal().and_then(|value| self.add(letter, value, start));
        }
        self.cursor = ahead;
        let extended = || {
            LONG_ADDRESSES.iter().copied().find(|known| known.strip_prefix(letter) == Some(index))
        };
        // The only spindle is the first.
        let address = if index.is_empty() || (index == "1" && "SMT".contains(letter)) {
            Some(letter)
        } else {
            extended()
        };
        self.assigned(
            address.ok_or_else(|| CommonFault::Unknown { word: format!("{letter}{index}=") })?,
            start,
        )
    }

    /// What follows an address and its `=`.
    fn assigned(&mut self, address: &'static str, start: Cursor) -> Scanned<()> {
        let before = self.cursor;
        let dimension =
            self.first_keyword(&DIMENSIONS).filter(|_| self.cursor.rest().starts_with('('));
        self.cursor = if dimension.is_some() { self.cursor } else { before };
        let counts_angles = ["A", "B", "C", "SPOS"].contains(&address);
        let is_place = counts_angles
            || "XYZIJK".contains(&address[..1])
            || ["AP", "RP", "DISCL"].contains(&address);
        match dimension {
            Some(Dimension::Absolute | Dimension::Incremental) if is_place => {}
            Some(_) if !counts_angles => {
                return Err(
                    before.here(CommonFault::Misplaced { word: before.token().to_uppercase() })
                );
            }
            _ => {}
        }
        self.block.dimensions.extend(dimension.map(|dimension| (address, dimension)));
        match if dimension.is_some() { self.operand() } else { self.expression() }? {
            Value::Text(name) if address == "T" => {
                self.block.tool_name = Some(name);
                Ok(())
            }
            value => self.add(address, self.number_of(&value)?, start),
        }
    }

    fn add(&mut self, address: &'static str, value: f64, start: Cursor) -> Scanned<()> {
        match address {
            "G" => {
                let code = codes::numbered(whole(value, 999)? as u16);
                self.block.add_code(
                    code.ok_or_else(|| CommonFault::Unknown { word: format!("G{value}") })?,
                )?;
            }
            "M" => self.block.m_codes.add(value)?,
            "H" => self.block.doubts.push(CommonFault::NoResponse { word: "H".into() }.into()),
            _ => self.block.values.add(
                address,
                self.cursor.bounded(start.at(), value)?,
                Some(self.cursor.since(start.at())),
            )?,
        }
        Ok(())
    }

    fn assignment(&mut self) -> Scanned<()> {
        let start = self.cursor;
        let cells = self.cell()?.ok_or_else(|| start.unknown())?;
        self.cursor.expect("=")?;
        self.fill(cells, false)
    }

    /// One value, a list after SET, or one for all after REP. A definition may leave the word SET out.
    pub(super) fn fill(&mut self, (first, room): (Cell, usize), is_array: bool) -> Scanned<()> {
        let values = if keyword(&mut self.cursor, "SET")
            || (is_array && self.cursor.rest().starts_with('('))
        {
            self.arguments()?.into_iter().map(|argument| argument.value).collect()
        } else if keyword(&mut self.cursor, "REP") {
            let mut arguments = self.arguments()?.into_iter().map(|argument| argument.value);
            let value = arguments.next().flatten();
            let count = arguments.next().flatten().map(|count| {
                Scanned::Ok(whole(self.number_of(&count)?, u16::MAX.into())? as usize)
            });
            vec![value; if self.found.is_some() { count.unwrap_or(Ok(room))? } else { 1 }]
        } else {
            return self.expression().and_then(|value| self.store(first, value));
        };
        if values.len() > room {
            return Err(SinumerikFault::BadIndex.into());
        }
        values.into_iter().enumerate().try_for_each(|(at, value)| {
            value.map_or(Ok(()), |value| self.store(first.further(at), value))
        })
    }

    pub(super) fn any_name(&mut self) -> Scanned<String> {
        let name = self.cursor.take_while(is_in_name).to_ascii_uppercase();
        if name.is_empty() {
            Err(self.cursor.here(CommonFault::Expected { what: "NAME" }))
        } else {
            Ok(name)
        }
    }

    pub(super) fn call(&mut self) -> Scanned<Call> {
        let mut ahead = self.cursor;
        let digits = if ahead.eat("L") { ahead.take_while(|c| c.is_ascii_digit()) } else { "" };
        if digits.is_empty() {
            return Ok(Call { name: self.any_name()?, arguments: self.arguments()? });
        }
        self.cursor = ahead;
        Ok(Call { name: format!("L{digits}"), arguments: self.arguments()? })
    }

    pub(super) fn state(&mut self, statement: Statement, word: &str) -> Scanned<()> {
        self.block
            .statement
            .replace(statement)
            .map_or(Ok(()), |_| Err(SinumerikFault::OwnBlock { word: word.into() }.into()))
    }

    /// What the caller has passed on.
    pub(super) fn take_arguments(&mut self) -> Option<Vec<Argument>> {
        self.found.as_mut()?.arguments.take().map(|call| call.arguments)
    }
}
