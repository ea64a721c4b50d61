//! Formulas, and the numbered functions: FN in Klartext, D in DIN/ISO.

use super::Spelling;
use super::block::{Datum, Statement};
use super::scan::{Scanned, Scanner};
use crate::dialect::WordFault;
use crate::dialect::expression::{ArithmeticFault, Function, Operator, Reader};
use crate::dialect::fault::CommonFault;

const DEEPEST: u8 = 40;

#[rustfmt::skip]
pub(super) const FUNCTIONS: [(&str, Function); 16] = {
    use Function::*;
    [
        ("SQRT", Root), ("SQ", Square), ("SIN", Sine), ("COS", Cosine), ("TAN", Tangent), ("ASIN", ArcSine),
        ("ACOS", ArcCosine), ("ATAN", ArcTangent), ("LN", Logarithm), ("LOG", CommonLogarithm),
        ("EXP", Exponential), ("NEG", Negative), ("INT", TowardZero), ("ABS", Absolute), ("FRAC", Fraction),
        ("SGN", Sign),
    ]
};

pub(super) const OPERATORS: [(&str, Operator); 5] = [
    ("+", Operator::Plus),
    ("-", Operator::Minus),
    ("*", Operator::Times),
    ("/", Operator::Over),
    ("%", Operator::Remainder),
];

/// Those of FN 9 to 12.
pub(super) const COMPARISONS: [(&str, Operator); 4] = [
    ("EQU", Operator::Equal),
    ("NE", Operator::Unequal),
    ("GT", Operator::Greater),
    ("LT", Operator::Less),
];

struct Formula<'s, 'a>(&'s mut Scanner<'a>);

impl Formula<'_, '_> {
    fn result(&self, result: Result<f64, ArithmeticFault>) -> Scanned<f64> {
        if self.0.is_dry() { Ok(1.0) } else { Ok(result?) }
    }

    fn deeper(&mut self, read: fn(&mut Self) -> Scanned<f64>) -> Scanned<f64> {
        if self.0.depth == DEEPEST {
            return Err(self.0.here(CommonFault::TooDeep));
        }
        self.0.depth += 1;
        read(self).inspect(|_| self.0.depth -= 1)
    }

    /// Signs and functions bind more tightly than a power.
    fn base(&mut self) -> Scanned<f64> {
        if let Some(sign) = self.0.sign() {
            return Ok(sign * self.deeper(Self::base)?);
        }
        if self.0.is_at_value() {
            return self.0.operand();
        }
        // In `SQRT`, `SQ` must not win, but `SQQ1` is the square of Q1.
        if let Some(function) = self.0.first_of(&FUNCTIONS) {
            let argument = self.deeper(Self::base)?;
            return self.result(function.apply(argument));
        }
        if self.0.eat("(") {
            let value = self.deeper(Self::expression)?;
            return self.0.expect(")").map(|()| value);
        }
        if self.0.eat("PI") { Ok(std::f64::consts::PI) } else { self.0.operand() }
    }
}

impl Reader for Formula<'_, '_> {
    type Value = f64;
    type Fault = WordFault;

    /// Powers work from right to left.
    fn operand(&mut self) -> Scanned<f64> {
        let base = self.base()?;
        if !self.0.eat("^") {
            return Ok(base);
        }
        let exponent = self.deeper(Self::operand)?;
        self.combine(base, Operator::Power, exponent)
    }

    fn operator(&mut self, is_wanted: impl Fn(Operator) -> bool) -> Option<Operator> {
        let found =
            OPERATORS.into_iter().find(|&(sign, operator)| is_wanted(operator) && self.0.eat(sign));
        found.map(|(_, operator)| operator)
    }

    fn combine(&mut self, left: f64, operator: Operator, right: f64) -> Scanned<f64> {
        self.result(operator.apply(left, right))
    }
}

/// `Q1 = …`
pub(super) fn assignment(scanner: &mut Scanner) -> Scanned<Statement> {
    let parameter = scanner.parameter()?;
    scanner.expect("=")?;
    Formula(scanner).expression().map(|value| Statement::Assign(parameter, value))
}

/// What follows `FN` or `D`. DIN/ISO has P01, P02 and P03 where Klartext has signs and keywords.
pub(super) fn numbered_function(scanner: &mut Scanner, spelling: Spelling) -> Scanned<Statement> {
    let (start, number) = (scanner.at(), scanner.digits(99)?);
    let span = scanner.since(start);
    scanner.eat(":");
    let is_klartext = spelling == Spelling::Klartext;
    let mark = |scanner: &mut Scanner, klartext, din| {
        scanner.expect(if is_klartext { klartext } else { din })
    };
    match number {
        0..=8 | 13 => {
            let parameter = scanner.parameter()?;
            mark(
                scanner,
                ["= SQRT", "= SIN", "= COS"].get((number as usize).wrapping_sub(5)).unwrap_or(&"="),
                "P01",
            )?;
            let first = scanner.operand()?;
            let mut second = |sign| mark(scanner, sign, "P02").and_then(|()| scanner.operand());
            let result = match number {
                0 => Ok(first),
                1 => Operator::Plus.apply(first, second("+")?),
                2 => Operator::Minus.apply(first, second("-")?),
                3 => Operator::Times.apply(first, second("*")?),
                4 => Operator::Over.apply(first, second("DIV")?),
                5 => Function::Root.apply(first),
                6 => Function::Sine.apply(first),
                7 => Function::Cosine.apply(first),
                8 => Function::Absolute.apply(first.hypot(second("LEN")?)),
                _ => Ok(first.atan2(second("ANG")?).to_degrees().rem_euclid(360.0)),
            };
            Formula(scanner).result(result).map(|value| Statement::Assign(parameter, value))
        }
        9..=12 => {
            let (word, comparison) = COMPARISONS[number as usize - 9];
            mark(scanner, "IF", "P01")?;
            let holds = match scanner.definedness() {
                Some(holds) => holds,
                None => {
                    let first = scanner.operand()?;
                    comparison.apply(
                        first,
                        mark(scanner, word, "P02").and_then(|()| scanner.operand())?,
                    )? != 0.0
                }
            };
            let label =
                mark(scanner, "GOTO LBL", "P03").and_then(|()| scanner.label(Scanner::whole))?;
            Ok(Statement::Jump(holds.then_some(label)))
        }
        14 => {
            mark(scanner, "ERROR =", "P01").and_then(|()| scanner.whole(9999)).map(Statement::Alarm)
        }
        15 | 16 => {
            scanner.take_while(|_| true);
            Ok(Statement::Print)
        }
        18 => {
            mark(scanner, "SYSREAD", "")?;
            let parameter = scanner.parameter()?;
            let id = mark(scanner, "= ID", "ID").and_then(|()| scanner.whole(99_999))?;
            let number = scanner.expect("NR").and_then(|()| scanner.whole(99_999))?;
            let index = scanner.eat("IDX").then(|| scanner.whole(99_999)).transpose()?;
            Ok(Statement::Read(parameter, Datum { id, number, index }))
        }
        _ => {
            let word = if is_klartext { format!("FN {number}") } else { format!("D{number}") };
            Err(WordFault::new(&span, CommonFault::Unknown { word }))
        }
    }
}
