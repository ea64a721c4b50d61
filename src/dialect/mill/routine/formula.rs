//! Plain formulas over numbered parameters, kept so that they can be worked out again.

use crate::dialect::cursor::Cursor;
use crate::dialect::expression::{Function, Operator, Reader};

const HIGHEST_PARAMETER: u32 = 9999;

#[derive(Debug, Clone, Copy)]
pub(in crate::dialect) struct ParameterNumber(pub u16);

#[derive(Debug)]
pub(in crate::dialect) enum Formula {
    Number(f64),
    Parameter(ParameterNumber),
    Call(Function, Box<Self>),
    Combine(Operator, Box<[Self; 2]>),
}

impl Formula {
    pub const TRUE: Self = Self::Number(1.0);

    pub fn then(self, function: Function) -> Self {
        Self::Call(function, Box::new(self))
    }

    pub fn with(self, operator: Operator, right: Self) -> Self {
        Self::Combine(operator, Box::new([self, right]))
    }

    pub fn signed(self, sign: Option<f64>) -> Self {
        if sign == Some(-1.0) { self.then(Function::Negative) } else { self }
    }

    /// Nothing, where a parameter is not set or there is no result.
    pub(super) fn value(&self, read: &impl Fn(ParameterNumber) -> Option<f64>) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Parameter(number) => read(*number),
            Self::Call(function, argument) => function.apply(argument.value(read)?).ok(),
            Self::Combine(operator, sides) => {
                operator.apply(sides[0].value(read)?, sides[1].value(read)?).ok()
            }
        }
    }
}

/// How a dialect writes them.
pub(in crate::dialect) struct Notation {
    /// Before a parameter's number.
    pub letter: &'static str,
    /// Of those that begin alike, the longer comes first.
    pub functions: &'static [(&'static str, Function)],
    /// Only those whose ranks are the usual ones.
    pub operators: &'static [(&'static str, Operator)],
    /// Without a bracket behind it, a function's name may be that of a variable.
    pub brackets_arguments: bool,
}

impl Notation {
    pub fn parameter(&self, cursor: &mut Cursor) -> Option<ParameterNumber> {
        cursor.eat(self.letter).then_some(())?;
        cursor.digits_if_any(HIGHEST_PARAMETER).map(|number| ParameterNumber(number as u16))
    }

    /// A number or a parameter.
    pub fn unsigned(&self, cursor: &mut Cursor) -> Option<Formula> {
        let number = cursor.number(".").map(Formula::Number);
        number.or_else(|| self.parameter(cursor).map(Formula::Parameter))
    }

    pub fn signed(&self, cursor: &mut Cursor) -> Option<Formula> {
        let sign = cursor.sign();
        Some(self.unsigned(cursor)?.signed(sign))
    }

    pub fn operator(
        &self,
        cursor: &mut Cursor,
        is_wanted: impl Fn(Operator) -> bool,
    ) -> Option<Operator> {
        let &(sign, operator) =
            self.operators.iter().find(|(sign, _)| cursor.after(sign).is_some())?;
        (is_wanted(operator) && cursor.eat(sign)).then_some(operator)
    }

    /// With brackets, and with operators that work by their ranks.
    pub fn formula(&self, cursor: &mut Cursor) -> Option<Formula> {
        Reading { notation: self, cursor }.expression().ok()
    }
}

struct Reading<'r, 'text> {
    notation: &'r Notation,
    cursor: &'r mut Cursor<'text>,
}

struct NotPlain;

impl Reader for Reading<'_, '_> {
    type Value = Formula;
    type Fault = NotPlain;

    fn operand(&mut self) -> Result<Formula, NotPlain> {
        if let sign @ Some(_) = self.cursor.sign() {
            Ok(self.operand()?.signed(sign))
        } else if self.cursor.eat("(") {
            self.expression().ok().filter(|_| self.cursor.eat(")")).ok_or(NotPlain)
        } else if let Some(function) = self.cursor.first_of(self.notation.functions) {
            let is_call = !self.notation.brackets_arguments || self.cursor.rest().starts_with('(');
            if is_call { Ok(self.operand()?.then(function)) } else { Err(NotPlain) }
        } else {
            self.notation.unsigned(self.cursor).ok_or(NotPlain)
        }
    }

    fn operator(&mut self, is_wanted: impl Fn(Operator) -> bool) -> Option<Operator> {
        self.notation.operator(self.cursor, is_wanted)
    }

    fn combine(
        &mut self,
        left: Formula,
        operator: Operator,
        right: Formula,
    ) -> Result<Formula, NotPlain> {
        Ok(left.with(operator, right))
    }
}
