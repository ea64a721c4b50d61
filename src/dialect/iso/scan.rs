//! Reads the values in a line: numbers, parameters and expressions.

use super::fault::LineFault;
use super::variables::Variable;
use crate::catalog::IsoStyle;
use crate::dialect::WordFault;
use crate::dialect::digits::{decimal, past_blanks};
use crate::dialect::expression::{ArithmeticFault, Function, Operator, Reader};
use crate::dialect::fault::CommonFault;
use crate::geometry::Rounded;
use crate::message::Message;

const DEEPEST_NESTING: u8 = 50;

#[rustfmt::skip]
const OPERATORS: [(&str, Operator); 15] = [
    ("**", Operator::Power), ("*", Operator::Times), ("/", Operator::Over), ("MOD", Operator::Modulo),
    ("+", Operator::Plus), ("-", Operator::Minus), ("EQ", Operator::Equal), ("NE", Operator::Unequal),
    ("GT", Operator::Greater), ("GE", Operator::AtLeast), ("LT", Operator::Less), ("LE", Operator::AtMost),
    ("AND", Operator::And), ("OR", Operator::Or), ("XOR", Operator::ExclusiveOr),
];

#[rustfmt::skip]
const FUNCTIONS: [(&str, Function); 13] = [
    ("ABS", Function::Absolute), ("SIN", Function::Sine), ("COS", Function::Cosine), ("TAN", Function::Tangent),
    ("ASIN", Function::ArcSine), ("ACOS", Function::ArcCosine), ("ATAN", Function::ArcTangent),
    ("SQRT", Function::Root), ("EXP", Function::Exponential), ("LN", Function::Logarithm),
    ("ROUND", Function::Round), ("FIX", Function::Floor), ("FUP", Function::Ceiling),
];

/// Nothing, for a Fanuc variable that is vacant.
pub(super) type Value = Option<f64>;

pub(super) trait Values {
    fn read(&self, variable: &Variable) -> Result<Value, LineFault>;

    fn style(&self) -> IsoStyle;
}

pub(super) struct Scanner<'a> {
    line: &'a str,
    rest: &'a str,
    /// Without these only the form is checked: every parameter is 1, and arithmetic never fails.
    values: Option<&'a dyn Values>,
    depth: u8,
}

impl<'a> Scanner<'a> {
    pub fn new(line: &'a str, values: &'a dyn Values) -> Self {
        Self { values: Some(values), ..Self::dry(line) }
    }

    pub fn dry(line: &'a str) -> Self {
        Self { line, rest: line, values: None, depth: 0 }
    }

    pub fn offset(&self) -> usize {
        self.line.len() - self.rest.len()
    }

    pub fn text_from(&self, start: usize) -> &'a str {
        &self.line[start..self.offset()]
    }

    pub fn fault_from(&self, start: usize, message: impl Into<Message>) -> WordFault {
        WordFault::new(&(start..self.offset()), message)
    }

    pub fn fault_here(&self, message: impl Into<Message>) -> WordFault {
        let width = self.rest.chars().next().map_or(0, char::len_utf8);
        WordFault::new(&(self.offset()..self.offset() + width), message)
    }

    fn is_fanuc(&self) -> bool {
        self.values.is_some_and(|values| values.style() == IsoStyle::Fanuc)
    }

    /// The next character that is neither blank nor in a comment, in upper case.
    #[inline(always)]
    pub fn peek(&mut self) -> Option<char> {
        self.rest = past_blanks(self.rest);
        match *self.rest.as_bytes().first()? {
            b';' | b'(' | 0x80.. => self.peek_past_comments(),
            next => Some(next.to_ascii_uppercase().into()),
        }
    }

    fn peek_past_comments(&mut self) -> Option<char> {
        loop {
            self.rest = self.rest.trim_start();
            let next = self.rest.chars().next()?;
            let end = match next {
                ';' => Some(self.rest.len()),
                '(' => comment_end(self.rest).map(|bracket| bracket + 1),
                _ => None,
            };
            let Some(end) = end else { return Some(next.to_ascii_uppercase()) };
            self.rest = &self.rest[end..];
        }
    }

    pub fn skip(&mut self, character: char) {
        self.rest = self.rest.get(character.len_utf8()..).unwrap_or_default();
    }

    /// Reads `word` in any letter case, if it comes next.
    #[inline(always)]
    pub fn take(&mut self, word: &str) -> bool {
        self.peek();
        let is_next = self.rest.as_bytes().get(..word.len()).is_some_and(|next| {
            next.iter().zip(word.bytes()).all(|(own, wanted)| own.eq_ignore_ascii_case(&wanted))
        });
        if is_next {
            self.rest = &self.rest[word.len()..];
        }
        is_next
    }

    #[inline(always)]
    pub fn expect(&mut self, what: &'static str) -> Result<(), WordFault> {
        if self.take(what) { Ok(()) } else { Err(self.fault_here(CommonFault::Expected { what })) }
    }

    pub fn expect_end(&mut self) -> Result<(), WordFault> {
        self.peek().map_or(Ok(()), |found| Err(self.stray(found)))
    }

    pub fn stray(&self, found: char) -> WordFault {
        self.fault_here(match found {
            '(' => LineFault::OpenComment,
            'O' => LineFault::LetterForZero,
            _ => LineFault::StrayCharacter { found },
        })
    }

    #[inline]
    pub fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        self.peek();
        let (taken, rest) =
            self.rest.split_at(self.rest.find(|c| !wanted(c)).unwrap_or(self.rest.len()));
        self.rest = rest;
        taken
    }

    /// A name in `< >`, without its blanks and in lower case.
    pub fn name(&mut self) -> Result<Option<String>, WordFault> {
        if !self.take("<") {
            return Ok(None);
        }
        let name = self.take_while(|c| c != '>').replace(char::is_whitespace, "").to_lowercase();
        self.expect(">").map(|()| Some(name))
    }

    /// What follows a `#`.
    pub fn variable(&mut self) -> Result<Variable, WordFault> {
        if let Some((number, rest)) = decimal(self.rest, false)
            .filter(|(number, _)| !number.has_point && number.value <= u32::MAX.into())
        {
            self.rest = rest;
            return Ok(Variable::Numbered(number.value as u32));
        }
        if let Some(name) = self.name()? {
            return Ok(Variable::Named(name));
        }
        let start = self.offset();
        let number = self.operand()?.unwrap_or_default();
        if number < 0.0 || number > f64::from(u32::MAX) || (number - number.round()).abs() > 1e-4 {
            return Err(
                self.fault_from(start, LineFault::UnknownNumber { number: Rounded(number, 4) })
            );
        }
        Ok(Variable::Numbered(number.round() as u32))
    }

    pub fn bracketed(&mut self) -> Result<Value, WordFault> {
        self.expect("[")?;
        let value = self.expression()?;
        self.expect("]").map(|()| value)
    }

    pub fn condition(&mut self) -> Result<bool, WordFault> {
        Ok(self.bracketed()?.unwrap_or_default() != 0.0)
    }

    fn number(&mut self) -> Result<Value, WordFault> {
        let number = decimal(self.rest, false).filter(|(number, _)| number.value.is_finite());
        let (number, rest) = number.ok_or_else(|| self.fault_here(LineFault::NoValue))?;
        self.rest = rest;
        Ok(Some(number.value))
    }

    /// A word's value, and whether it is a plain number without a point.
    #[inline]
    pub fn word_value(&mut self) -> Result<(Value, bool), WordFault> {
        let (start, unsigned) = (self.offset(), self.rest.strip_prefix('-'));
        match decimal(unsigned.unwrap_or(self.rest), false).filter(|(number, _)| number.is_exact) {
            Some((number, rest)) => {
                self.rest = rest;
                Ok((
                    Some(if unsigned.is_some() { -number.value } else { number.value }),
                    !number.has_point,
                ))
            }
            None => Ok((self.operand()?, !self.text_from(start).contains(['.', '#', '[']))),
        }
    }

    fn parameter(&mut self) -> Result<Value, WordFault> {
        let start = self.offset();
        self.skip('#');
        let variable = self.variable()?;
        let Some(values) = self.values else { return Ok(Some(1.0)) };
        values.read(&variable).map_err(|fault| self.fault_from(start, fault))
    }

    fn call(&mut self) -> Result<Value, WordFault> {
        let (start, first) = (self.offset(), self.peek());
        if self.take("EXISTS") {
            self.expect("[").and_then(|()| self.expect("#"))?;
            let variable = self.variable()?;
            let exists = self.values.is_none_or(|values| values.read(&variable).is_ok());
            return self.expect("]").map(|()| Some(exists.into()));
        }
        let Some(&(_, function)) =
            FUNCTIONS.iter().find(|(name, _)| begins_with(name, first) && self.take(name))
        else {
            let is_o = self.peek() == Some('O');
            return Err(self.fault_here(if is_o {
                LineFault::LetterForZero
            } else {
                LineFault::NoValue
            }));
        };
        let argument = self.bracketed()?.unwrap_or_default();
        let has_second = past_blanks(self.rest)
            .strip_prefix('/')
            .is_some_and(|rest| rest.trim_start().starts_with('['));
        let result = match (function, self.is_fanuc()) {
            (Function::ArcTangent, is_fanuc) if has_second => {
                self.expect("/")?;
                let angle = argument.atan2(self.bracketed()?.unwrap_or_default()).to_degrees();
                Ok(if is_fanuc { angle.rem_euclid(360.0) } else { angle })
            }
            (Function::Floor, true) => Function::TowardZero.apply(argument),
            (Function::Ceiling, true) => Function::AwayFromZero.apply(argument),
            _ => function.apply(argument),
        };
        self.checked(result).map_err(|fault| self.fault_from(start, fault))
    }

    fn checked(&self, result: Result<f64, ArithmeticFault>) -> Result<Value, ArithmeticFault> {
        if self.values.is_some() { result.map(Some) } else { Ok(Some(1.0)) }
    }
}

fn begins_with(name: &str, letter: Option<char>) -> bool {
    name.bytes().next().map(char::from) == letter
}

/// Comments may nest. If that would leave one open, the first `)` ends it.
fn comment_end(text: &str) -> Option<usize> {
    let mut depth = 0;
    let balanced = text.bytes().position(|byte| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth == 0
    });
    balanced.or_else(|| text.find(')'))
}

impl Reader for Scanner<'_> {
    type Value = Value;
    type Fault = WordFault;

    fn operand(&mut self) -> Result<Value, WordFault> {
        if self.depth == DEEPEST_NESTING {
            return Err(self.fault_here(CommonFault::TooDeep));
        }
        self.depth += 1;
        let value = match self.peek() {
            Some(sign @ ('+' | '-')) => {
                self.skip(sign);
                let signed = |value: f64| if sign == '+' { value } else { -value };
                self.operand().map(|value| value.map(signed))
            }
            Some('[') => self.bracketed(),
            Some('#') => self.parameter(),
            Some('A'..='Z') => self.call(),
            _ => self.number(),
        };
        self.depth -= 1;
        value
    }

    fn operator(&mut self, is_wanted: impl Fn(Operator) -> bool) -> Option<Operator> {
        let (before, first) = (self.rest, self.peek().filter(|&next| next != ']')?);
        let &(_, operator) =
            OPERATORS.iter().find(|(name, _)| begins_with(name, Some(first)) && self.take(name))?;
        if !is_wanted(operator) {
            self.rest = before;
            return None;
        }
        Some(operator)
    }

    fn combine(&self, left: Value, operator: Operator, right: Value) -> Result<Value, WordFault> {
        let (a, b) = (left.unwrap_or_default(), right.unwrap_or_default());
        let (bits_a, bits_b) = (a as i64, b as i64);
        let result = match operator {
            // Vacant is zero in arithmetic, but equals only itself.
            Operator::Equal | Operator::Unequal if left.is_none() != right.is_none() => {
                Ok((operator == Operator::Unequal).into())
            }
            Operator::And if self.is_fanuc() => Ok((bits_a & bits_b) as f64),
            Operator::Or if self.is_fanuc() => Ok((bits_a | bits_b) as f64),
            Operator::ExclusiveOr if self.is_fanuc() => Ok((bits_a ^ bits_b) as f64),
            Operator::Modulo if self.is_fanuc() && b != 0.0 => Ok(a % b),
            _ => operator.apply(a, b),
        };
        Ok(self.checked(result)?)
    }
}
