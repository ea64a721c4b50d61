//! Formulas that have been read, and their values.

use smallvec::SmallVec;

use super::fault::LineFault;
use super::scan::Place;
use super::variables::{Value, Variable};
use crate::dialect::WordFault;
use crate::dialect::expression::{ArithmeticFault, Function, Operator};
use crate::geometry::Rounded;

/// What the value of a formula depends on.
pub(super) trait Values {
    fn read(&self, variable: &Variable) -> Result<Value, LineFault>;

    fn is_fanuc(&self) -> bool;
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Formula {
    Number(f64),
    /// Where it stands among the [`Terms`] of its line.
    Terms {
        start: u32,
        end: u32,
    },
}

/// What follows a `#`.
#[derive(Debug, Clone)]
pub(super) enum Reference {
    Direct(Variable),
    /// A formula at this place gives its number.
    Computed(Place),
}

/// A formula is kept with each operation behind its operands: `2*[#1+3]` as `2 #1 3 + *`.
#[derive(Debug, Clone)]
pub(super) enum Term {
    Number(f64),
    Read(Reference, Place),
    Exists(Reference),
    Negate,
    Call(Function, Place),
    /// `ATAN[y]/[x]`
    Angle,
    Combine(Operator),
}

/// Those of all the formulas in one line.
#[derive(Debug, Default)]
pub(super) struct Terms(pub Vec<Term>);

impl Terms {
    #[inline(always)]
    pub fn value(&self, formula: Formula, values: &impl Values) -> Result<Value, WordFault> {
        match formula {
            Formula::Number(number) => Ok(Some(number)),
            Formula::Terms { start, end } => {
                work_out(self.0.get(start as usize..end as usize).unwrap_or_default(), values)
            }
        }
    }
}

fn work_out(terms: &[Term], values: &impl Values) -> Result<Value, WordFault> {
    let (mut last, mut earlier): (Value, SmallVec<[Value; 8]>) = (None, SmallVec::new());
    for term in terms {
        last = match term {
            Term::Number(number) => {
                earlier.push(last);
                Some(*number)
            }
            Term::Read(Reference::Direct(variable), place) => {
                earlier.push(last);
                values.read(variable).map_err(|fault| place.fault(fault))?
            }
            Term::Read(Reference::Computed(number), place) => {
                values.read(&numbered(last, *number)?).map_err(|fault| place.fault(fault))?
            }
            Term::Exists(Reference::Direct(variable)) => {
                earlier.push(last);
                Some(values.read(variable).is_ok().into())
            }
            Term::Exists(Reference::Computed(number)) => {
                Some(values.read(&numbered(last, *number)?).is_ok().into())
            }
            Term::Negate => last.map(|value| -value),
            Term::Call(function, place) => {
                let result = call(*function, last.unwrap_or_default(), values.is_fanuc());
                Some(result.map_err(|fault| place.fault(fault))?)
            }
            Term::Angle => {
                let rise = earlier.pop().flatten().unwrap_or_default();
                let angle = rise.atan2(last.unwrap_or_default()).to_degrees();
                Some(if values.is_fanuc() { angle.rem_euclid(360.0) } else { angle })
            }
            Term::Combine(operator) => {
                Some(combine(earlier.pop().flatten(), *operator, last, values.is_fanuc())?)
            }
        };
    }
    Ok(last)
}

/// The parameter whose number a formula at `place` has given.
pub(super) fn numbered(number: Value, place: Place) -> Result<Variable, WordFault> {
    let number = number.unwrap_or_default();
    if number < 0.0 || number > f64::from(u32::MAX) || (number - number.round()).abs() > 1e-4 {
        return Err(place.fault(LineFault::UnknownNumber { number: Rounded(number, 4) }));
    }
    Ok(Variable::Numbered(number.round() as u32))
}

fn call(function: Function, argument: f64, is_fanuc: bool) -> Result<f64, ArithmeticFault> {
    match function {
        Function::Floor if is_fanuc => Function::TowardZero,
        Function::Ceiling if is_fanuc => Function::AwayFromZero,
        _ => function,
    }
    .apply(argument)
}

#[inline(always)]
fn combine(
    left: Value,
    operator: Operator,
    right: Value,
    is_fanuc: bool,
) -> Result<f64, ArithmeticFault> {
    let (a, b) = (left.unwrap_or_default(), right.unwrap_or_default());
    match operator {
        // Vacant is zero in arithmetic, but equals only itself.
        Operator::Equal | Operator::Unequal if left.is_none() != right.is_none() => {
            Ok((operator == Operator::Unequal).into())
        }
        Operator::And if is_fanuc => Ok((a as i64 & b as i64) as f64),
        Operator::Or if is_fanuc => Ok((a as i64 | b as i64) as f64),
        Operator::ExclusiveOr if is_fanuc => Ok((a as i64 ^ b as i64) as f64),
        Operator::Modulo if is_fanuc => Operator::Remainder.apply(a, b),
        _ => operator.apply(a, b),
    }
}
