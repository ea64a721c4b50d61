//! Keeps block numbers in order when a block is inserted or deleted, and carries the targets of
//! G12 and G13 along. Only the unbroken run of numbers after the change moves; a gap absorbs it.

use std::ops::Range;

use super::block::{LAST_BLOCK, LWord};
use super::codes::G;
use super::fault::FlowFault;
use super::words::{Token, Value, Word, tokens};
use crate::dialect::{Edit, WordFault};

pub(super) fn apply(lines: &mut Vec<String>, edit: &Edit) -> Result<(), WordFault> {
    match edit {
        Edit::Insert { line, block } => insert(lines, line.index().min(lines.len()), block),
        Edit::Replace { line, block } => {
            if let Some(old) = lines.get_mut(line.index()) {
                *old = numbered(block, number_of(old));
            }
            Ok(())
        }
        Edit::Delete { line } if line.index() < lines.len() => {
            if let Some(number) = number_of(&lines.remove(line.index())) {
                renumber(lines, line.index(), number + 1, -1)?;
            }
            Ok(())
        }
        Edit::Delete { .. } => Ok(()),
    }
}

fn insert(lines: &mut Vec<String>, index: usize, block: &str) -> Result<(), WordFault> {
    let next_free =
        || lines[..index].iter().rev().find_map(|line| number_of(line)).unwrap_or(0) + 1;
    let number = number_of(block).or_else(|| words(block).next().map(|_| next_free()));
    if number.is_some_and(|number| number > LAST_BLOCK) {
        return Err(FlowFault::NumbersExhausted.into());
    }
    // The new block goes in first: a target that was typed in it means the numbers on the screen.
    let mut changed = lines.clone();
    changed.insert(index, numbered(block, number));
    if let Some(number) = number {
        renumber(&mut changed, index + 1, number, 1)?;
    }
    *lines = changed;
    Ok(())
}

/// Moves the blocks numbered `first`, `first + 1` and so on, from line `index`, by `step`.
fn renumber(lines: &mut [String], index: usize, first: u16, step: i16) -> Result<(), WordFault> {
    let mut moved = first..first;
    for line in &mut lines[index..] {
        let Some((word, number)) = number_word(line) else { continue };
        if number != moved.end {
            break;
        }
        let new = number.saturating_add_signed(step);
        if new > LAST_BLOCK {
            return Err(FlowFault::NumbersExhausted.into());
        }
        line.replace_range(word.span, &format!("N{new}"));
        moved.end += 1;
    }
    lines.iter_mut().for_each(|line| carry_target(line, &moved, step));
    Ok(())
}

fn carry_target(line: &mut String, moved: &Range<u16>, step: i16) {
    let aims = |word: Word| {
        word.letter == 'G'
            && [G::CALL, G::JUMP].iter().any(|code| whole(&word) == Some(code.0.into()))
    };
    let target = words(line).find(|word| word.letter == 'L').filter(|_| words(line).any(aims));
    if let Some(Word { value: Value::Number(number), span, .. }) = target
        && let Some(LWord { before_point, after_point }) = LWord::from_number(number)
        && moved.contains(&after_point)
    {
        let target = after_point.saturating_add_signed(step);
        line.replace_range(span, &format!("L{before_point:02}.{target:03}"));
    }
}

/// The block in the control's own spelling, and with `number` unless it has one.
fn numbered(block: &str, number: Option<u16>) -> String {
    let mut text = block.trim().to_owned();
    for word in words(block.trim()) {
        text[word.span].make_ascii_uppercase();
    }
    match number {
        Some(number) if number_of(&text).is_none() && words(&text).next().is_some() => {
            format!("N{number} {text}")
        }
        _ => text,
    }
}

fn words(line: &str) -> impl Iterator<Item = Word> {
    tokens(line).map_while(Result::ok).filter_map(|token| match token {
        Token::Word(word) => Some(word),
        Token::Mark => None,
    })
}

fn whole(word: &Word) -> Option<u16> {
    match word.value {
        Value::Number(number) => number.count(1, LAST_BLOCK.into()).map(|value| value as u16),
        Value::Parameter(_) => None,
    }
}

fn number_word(line: &str) -> Option<(Word, u16)> {
    let word = words(line).next().filter(|word| word.letter == 'N')?;
    whole(&word).map(|number| (word, number))
}

fn number_of(line: &str) -> Option<u16> {
    number_word(line).map(|(_, number)| number)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::LineNumber;

    const PROGRAM: &str =
        "; plate|N1 G10|N2 X5|N3 G11|N4 G12 L2.001 ; twice|N5 G13 L01.004|N9 G04 L1.002 M02";

    fn edited(program: &str, edit: Edit) -> Result<String, WordFault> {
        let mut lines = program.split('|').map(String::from).collect();
        apply(&mut lines, &edit).map(|()| lines.join("|"))
    }

    fn insert(index: usize, block: &str) -> Edit {
        Edit::Insert { line: LineNumber::from_index(index), block: block.into() }
    }

    #[test]
    fn an_insertion_moves_numbers_up_to_the_first_gap_and_carries_targets() {
        assert_eq!(
            edited(PROGRAM, insert(1, "g00 z5 (up)")).unwrap(),
            "; plate|N1 G00 Z5 (up)|N2 G10|N3 X5|N4 G11|N5 G12 L02.002 ; twice|N6 G13 L01.005|N9 G04 L1.002 M02"
        );
    }

    #[test]
    fn a_deletion_closes_up() {
        assert_eq!(
            edited(PROGRAM, Edit::Delete { line: LineNumber::from_index(2) }).unwrap(),
            "; plate|N1 G10|N2 G11|N3 G12 L2.001 ; twice|N4 G13 L01.003|N9 G04 L1.002 M02"
        );
    }

    #[test]
    fn a_comment_takes_no_number_and_a_changed_block_keeps_its_own() {
        assert_eq!(edited("N1 X1", insert(0, "; note")).unwrap(), "; note|N1 X1");
        let change = Edit::Replace { line: LineNumber::from_index(0), block: "/ y2".into() };
        assert_eq!(edited("N7 X1", change).unwrap(), "N7 / Y2");
    }

    #[test]
    fn there_is_no_block_1000() {
        assert!(edited("N998 X1|N999 X2", insert(1, "X3")).is_err());
        assert!(edited("N999 X2", insert(1, "X3")).is_err());
    }
}
