//! Lines that direct the program: first their values are read, then the flow follows them.

use smallvec::{SmallVec, smallvec};

use super::super::block::Block;
use super::super::codes::G;
use super::super::fault::{FlowFault, LineFault};
use super::super::scan::{Scanner, Value};
use super::super::statement::{Keyword, Label, Statement, whole_number};
use super::super::variables::{Scope, Variable};
use super::{Translation, Verdict};
use crate::dialect::expression::Reader;
use crate::dialect::fault::CommonFault;
use crate::dialect::iso::fault::Wanted;
use crate::dialect::{Out, Progress, WordFault};

const MOST_ARGUMENTS: usize = 30;
const MOST_PASSES: u32 = 9999;
const LARGEST_NUMBER: u32 = 99_999_999;
/// The addresses of a G65 block, in the order of the parameters #1 to #26 that they set.
const MACRO_ADDRESSES: &str = "ABCIJKDEF-H-M---QRSTUVWXYZ";

pub(super) enum Direction {
    Nothing,
    /// A header or a tape mark, which ends a program unless it begins one.
    Border,
    Assign(Box<Block>),
    GoTo(u32),
    /// With the values in brackets that follow the keyword.
    Labelled(Label, Keyword, SmallVec<[Value; 1]>),
}

fn block_number(scanner: &mut Scanner) -> Result<u32, WordFault> {
    let number = scanner.operand()?.unwrap_or(-1.0).round();
    match (0.0..=f64::from(LARGEST_NUMBER)).contains(&number) {
        true => Ok(number as u32),
        false => Err(LineFault::NotWhole { letter: 'N', most: LARGEST_NUMBER }.into()),
    }
}

impl Translation {
    pub(super) fn read_direction(
        &self,
        statement: Statement,
        scanner: &mut Scanner,
    ) -> Result<Direction, WordFault> {
        let fanuc_loop = |scanner: &mut Scanner, holds: bool| {
            let label = Label::Fanuc(whole_number(scanner)?);
            Ok::<_, WordFault>(Direction::Labelled(
                label,
                Keyword::While,
                smallvec![Some(holds.into())],
            ))
        };
        let direction = match statement {
            Statement::Blank | Statement::Block => Direction::Nothing,
            Statement::TapeMark | Statement::Header(_) => return Ok(Direction::Border),
            _ if self.is_mdi => return Err(CommonFault::NotInMdi.into()),
            Statement::FanucGoto => Direction::GoTo(block_number(scanner)?),
            Statement::FanucIf if !scanner.condition()? => return Ok(Direction::Nothing),
            Statement::FanucIf if scanner.take("GOTO") => Direction::GoTo(block_number(scanner)?),
            Statement::FanucIf => {
                scanner.expect("THEN")?;
                Direction::Assign(Box::new(Block::read(scanner)?))
            }
            Statement::FanucWhile => {
                let holds = scanner.condition()?;
                scanner.expect("DO").and_then(|()| fanuc_loop(scanner, holds))?
            }
            Statement::FanucDo => fanuc_loop(scanner, true)?,
            // The condition of a branch that cannot be taken may have no value.
            Statement::Labelled(label, Keyword::ElseIf) if !self.flow.tries_branch() => {
                return Ok(Direction::Labelled(label, Keyword::Else, SmallVec::new()));
            }
            Statement::Labelled(label, keyword) => {
                use Keyword::{Call, ElseIf, EndSub, If, Repeat, Return, While};
                let (needs_value, mut values) =
                    (matches!(keyword, If | ElseIf | While | Repeat), SmallVec::new());
                let most = match keyword {
                    Call => usize::MAX,
                    _ => usize::from(needs_value || matches!(keyword, Return | EndSub)),
                };
                while values.len() < most && (scanner.peek() == Some('[') || needs_value) {
                    values.push(scanner.bracketed()?);
                }
                Direction::Labelled(label, keyword, values)
            }
        };
        scanner.expect_end().map(|()| direction)
    }

    pub(super) fn direct(
        &mut self,
        direction: Direction,
        out: &mut Out,
    ) -> Result<Progress, WordFault> {
        match direction {
            Direction::Border if !self.flow.is_at_top() => return self.end_of_text(out),
            Direction::Nothing | Direction::Border => {}
            Direction::Assign(block) => {
                self.assign(&block, true, out)?;
                block.refuse_all_but_assignments()?;
            }
            Direction::GoTo(number) => self.flow.go_to(number)?,
            Direction::Labelled(label, keyword, values) => self.follow(label, keyword, &values)?,
        }
        Ok(Progress::Continues)
    }

    fn follow(&mut self, label: Label, keyword: Keyword, values: &[Value]) -> Verdict {
        let (flow, value) = (&mut self.flow, values.first().copied().flatten());
        let holds = value.is_some_and(|value| value != 0.0);
        match keyword {
            Keyword::Sub => flow.skip_past(&label, keyword)?,
            Keyword::Call if values.len() > MOST_ARGUMENTS => {
                return Err(FlowFault::TooManyArguments.into());
            }
            Keyword::Call => {
                let arguments = (1..)
                    .zip(values)
                    .filter_map(|(at, value)| Some((Variable::Numbered(at), (*value)?)));
                if let Some(name) = label.program_name() {
                    flow.call(&name, 1, Some(arguments.collect()))?;
                }
            }
            Keyword::Return | Keyword::EndSub => {
                flow.end_pass()?;
                let results = [
                    ("_value", value.unwrap_or_default()),
                    ("_value_returned", value.is_some().into()),
                ];
                for (name, result) in results {
                    flow.variables.set(Variable::Named(name.into()), Some(result));
                }
            }
            Keyword::If | Keyword::ElseIf => flow.branch(&label, holds)?,
            Keyword::Else if flow.tries_branch() => flow.branch(&label, true)?,
            Keyword::Else => flow.skip_past(&label, keyword)?,
            Keyword::EndIf => {}
            Keyword::While if flow.closes_do(&label) => flow.close_loop(&label, holds)?,
            Keyword::While => flow.open_loop(label, keyword, holds.into())?,
            Keyword::Do => flow.open_loop(label, keyword, 1)?,
            Keyword::Repeat => {
                flow.open_loop(label, keyword, value.unwrap_or_default().round() as u32)?
            }
            Keyword::EndWhile | Keyword::EndRepeat => flow.close_loop(&label, true)?,
            Keyword::Break | Keyword::Continue => {
                flow.cut_pass_short(&label, keyword == Keyword::Break)?
            }
        }
        Ok(())
    }

    /// G65.
    pub(super) fn call_macro(&mut self, block: &Block) -> Verdict {
        let number = block
            .take_whole('P', LARGEST_NUMBER)?
            .ok_or_else(|| block.needs(G::MACRO, Wanted::P))?;
        let passes = block.take_whole('L', MOST_PASSES)?.unwrap_or(1);
        let value = |letter| match letter {
            '-' => None,
            'M' => block.m_codes().next().map(f64::from),
            _ => block.take(letter),
        };
        let arguments: Scope = ((1..).zip(MACRO_ADDRESSES.chars()))
            .filter_map(|(at, letter)| Some((Variable::Numbered(at), value(letter)?)))
            .collect();
        block.refuse_unused().and(block.refuse_other_codes(G::MACRO))?;
        self.flow.call(&number.to_string(), passes, Some(arguments))
    }

    /// M98. In `P31000` the digits before the last four count the passes, if there is no O31000.
    pub(super) fn call_subprogram(&mut self, block: &Block) -> Verdict {
        let needs = || super::RunFault::Needs { code: "M98".into(), word: Wanted::P.into() };
        let number = block.take_whole('P', LARGEST_NUMBER)?.ok_or_else(needs)?;
        let (number, passes) = match block.take_whole('L', MOST_PASSES)? {
            None if number > 9999 && !self.flow.has_program(&number.to_string())? => {
                (number % 10_000, number / 10_000)
            }
            passes => (number, passes.unwrap_or(1)),
        };
        self.flow.call(&number.to_string(), passes, None)
    }

    /// M99. With P it goes on at that block of the caller. A main program begins again.
    pub(super) fn leave_subprogram(&mut self, block: &Block) -> Verdict {
        let target = block.take_whole('P', LARGEST_NUMBER)?;
        if target.is_none() && !self.flow.is_in_call() && !self.is_mdi {
            self.flow.begin_again();
            return Ok(());
        }
        let is_jump = target.is_some() && !self.flow.is_in_call();
        match (is_jump || self.flow.end_pass()?, target) {
            (true, Some(number)) => Ok(self.flow.go_to(number)?),
            _ => Ok(()),
        }
    }
}
