//! Reads what both spellings have in common: values, parameters and names.

use std::ops::{Deref, DerefMut};

use super::block::{Label, Statement, ToolName};
use super::fault::BlockFault;
use super::parameters::{Parameter, Values};
use crate::dialect::WordFault;
pub(super) use crate::dialect::cursor::Scanned;
use crate::dialect::cursor::{Cursor, whole};
use crate::dialect::fault::CommonFault;

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    cursor: Cursor<'a>,
    /// Without these only the form is checked: every parameter is 1, and arithmetic never fails.
    values: Option<&'a dyn Values>,
    pub depth: u8,
}

impl<'a> Deref for Scanner<'a> {
    type Target = Cursor<'a>;
    fn deref(&self) -> &Cursor<'a> {
        &self.cursor
    }
}

impl DerefMut for Scanner<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.cursor
    }
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, from: usize, values: Option<&'a dyn Values>) -> Self {
        Self { cursor: Cursor::new(text, from), values, depth: 0 }
    }

    pub fn is_dry(&self) -> bool {
        self.values.is_none()
    }

    pub fn is_at_parameter(&self) -> bool {
        matches!(
            self.rest().as_bytes(),
            [b'Q' | b'q', b'0'..=b'9', ..]
                | [b'Q' | b'q', b'L' | b'l' | b'R' | b'r', b'0'..=b'9', ..]
        )
    }

    pub fn is_at_value(&self) -> bool {
        self.rest().starts_with(|c: char| c.is_ascii_digit() || "+-.,".contains(c))
            || self.is_at_parameter()
    }

    pub fn parameter(&mut self) -> Scanned<Parameter> {
        let (kind, most): (fn(u16) -> Parameter, _) = match () {
            () if self.eat("QL") => (Parameter::Local, 499),
            () if self.eat("QR") => (Parameter::Remanent, 499),
            () if self.after("QS").is_some() => return Err(self.unknown()),
            () => self.expect("Q").map(|()| (Parameter::Q as _, 1999))?,
        };
        self.digits(most).map(|number| kind(number as u16))
    }

    /// A number or a parameter, with its sign.
    pub fn operand(&mut self) -> Scanned<f64> {
        let sign = self.sign().unwrap_or(1.0);
        if !self.is_at_parameter() {
            return Ok(sign * self.number(".,").ok_or_else(|| self.here(BlockFault::NoValue))?);
        }
        let (start, parameter) = (self.at(), self.parameter()?);
        let Some(values) = self.values else { return Ok(1.0) };
        values
            .value(parameter)
            .map(|value| sign * value)
            .map_err(|fault| WordFault::new(&self.since(start), fault))
    }

    /// Reads `Q1 IS DEFINED` or `Q1 IS UNDEFINED`, if that stands here, and says whether it holds.
    pub fn definedness(&mut self) -> Option<bool> {
        let mut ahead = *self;
        ahead.sign();
        let parameter = ahead.parameter().ok()?;
        let is_wanted = ahead.one_of(&[("IS DEFINED", true), ("IS UNDEFINED", false)])?;
        *self = ahead;
        Some(self.values.is_some_and(|values| values.is_set(parameter)) == is_wanted)
    }

    /// Of a word.
    pub fn value(&mut self) -> Scanned<f64> {
        let (start, value) = (self.at(), self.operand()?);
        self.bounded(start, value)
    }

    pub fn whole(&mut self, most: u32) -> Scanned<u32> {
        let (start, value) = (self.at(), self.operand()?);
        whole(value, most).map_err(|fault| WordFault::new(&self.since(start), fault))
    }

    pub fn quoted(&mut self) -> Scanned<Option<&'a str>> {
        if !self.eat("\"") {
            return Ok(None);
        }
        let name = self.take_while(|c| c != '"').trim();
        self.expect("\"").map(|()| Some(name))
    }

    /// `number` reads it, unless it is a name.
    pub fn label(&mut self, number: fn(&mut Self, u32) -> Scanned<u32>) -> Scanned<Label> {
        match self.quoted()? {
            Some(name) => Ok(Label::Name(name.to_uppercase())),
            None => number(self, u16::MAX.into()).map(Label::Number),
        }
    }

    /// The T of cycle 32, which may be left out.
    pub fn tolerance(&mut self) -> Scanned<Statement> {
        let is_given = self.eat("T") && !self.is_done();
        Ok(Statement::Tolerance(if is_given { self.value()? } else { 0.0 }))
    }

    pub fn tool(&mut self) -> Scanned<ToolName> {
        match self.quoted()? {
            Some(name) => Ok(ToolName::Name(name.into())),
            None => self.whole(u16::MAX.into()).map(|number| ToolName::Number(number as u16)),
        }
    }

    /// The file's name, without the folders of the TNC.
    pub fn program(&mut self) -> Scanned<String> {
        let path = self.quoted()?.unwrap_or_else(|| self.take_while(|_| true));
        let name = path.rsplit(['\\', '/', ':']).next().unwrap_or_default().trim();
        if name.is_empty() {
            Err(self.here(CommonFault::Expected { what: "PGM" }))
        } else {
            Ok(name.into())
        }
    }
}
