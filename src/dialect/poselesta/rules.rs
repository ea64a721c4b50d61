//! Plausibility: which words a block's codes need, and which they exclude.

use super::block::{Block, Spanned, contradiction};
use super::codes::{G, Group, M};
use super::fault::{BlockFault, Wanted};
use crate::dialect::WordFault;
use crate::dialect::digits::past_blanks;
use crate::geometry::{Axis, LengthUnit};

type Verdict = Result<(), WordFault>;

/// The block on a line, if it holds one, checked as far as that is possible without its program.
pub(super) fn read_block(line: &str, unit: LengthUnit) -> Result<Option<Block>, WordFault> {
    let mut block = Block::default();
    Ok(read_into(&mut block, line, unit)?.then_some(block))
}

/// The same, into an empty block. Says whether the line holds one.
pub(super) fn read_into(
    block: &mut Block,
    line: &str,
    unit: LengthUnit,
) -> Result<bool, WordFault> {
    let is_tape_start = |rest: &str| rest.trim().bytes().all(|byte| byte.is_ascii_digit());
    let is_there = !past_blanks(line).strip_prefix('%').is_some_and(is_tape_start)
        && block.take_words(line, unit)?;
    if is_there {
        check(block)?;
    }
    Ok(is_there)
}

pub(super) fn refuse_tape_end(block: &Block) -> Verdict {
    block.m(M::TAPE_END).map_or(Ok(()), |code| Err(WordFault::new(&code.span, BlockFault::TapeEnd)))
}

fn check(block: &Block) -> Verdict {
    // Most blocks of a long program are such, and no rule is about them.
    let is_plain = block.g_codes.iter().all(|code| code.value == G::COUPLE)
        && block.helpers.is_empty()
        && block.l_word.is_none();
    if is_plain && block.word(Axis::D.letter()).is_none() {
        return Ok(());
    }
    match (block.code(Group::Function), block.code(Group::Zero)) {
        (Some(code), _) if code.value.directs_flow() => check_flow(block, code),
        (_, Some(code)) => check_zero(block, code),
        (Some(code), _) if code.value.is_cycle() => check_cycle(block, code),
        _ => check_move(block),
    }
}

fn check_flow(block: &Block, code: &Spanned<G>) -> Verdict {
    match code.value {
        G::SUBPROGRAM | G::RETURN => return alone(block, code, ""),
        G::CALL => alone(block, code, "LXYIJ")?,
        _ => alone(block, code, "L")?,
    }
    let span = block.l_word.as_ref().map_or(&code.span, |word| &word.span);
    match (block.l().before_point, block.l().after_point) {
        (0, _) | (_, 0) => Err(WordFault::new(span, BlockFault::NoJumpTarget { code: code.value })),
        (2.., _) if code.value == G::CALL_PROGRAM => {
            Err(WordFault::new(span, BlockFault::CalledOnce))
        }
        _ => Ok(()),
    }
}

fn check_zero(block: &Block, code: &Spanned<G>) -> Verdict {
    let Some(axis) = code.value.shifted_axis() else { return alone(block, code, "") };
    excludes(
        block,
        code,
        &[Group::Motion, Group::Function, Group::Corner, Group::Polar, Group::Incremental],
    )?;
    if block.word(axis.letter()).is_none() {
        return Err(needs(code, Wanted::Address { letter: axis.letter() }));
    }
    only(block, |letter| letter == axis.letter())
}

fn check_cycle(block: &Block, code: &Spanned<G>) -> Verdict {
    excludes(block, code, &[Group::Corner, Group::Polar])?;
    if let Some(other) =
        block.code(Group::Compensation).filter(|other| other.value.side().is_some())
    {
        return Err(WordFault::new(&other.span, contradiction(code.value, other.value)));
    }
    let has = |letter| block.word(letter).is_some();
    let (counted, divided) = (block.l().before_point > 0, block.l().after_point > 0);
    let turns = block.g(Group::Motion).and_then(G::turn).is_some();
    let (letters, wants): (_, &[_]) = match code.value {
        G::BOLT_CIRCLE => {
            ("IJKL", &[(!block.helpers.is_empty(), Wanted::Center), (divided, Wanted::Division)])
        }
        G::CHIP_BREAKING | G::DEEP_DRILL => ("L", &[(counted, Wanted::Pecks)]),
        G::TAP => ("L", &[(block.l().before_point <= 1, Wanted::OnlyDwell)]),
        G::SLOT => (
            "IJL",
            &[(has('I') != has('J'), Wanted::SlotLength), (counted && !divided, Wanted::Infeeds)],
        ),
        G::POCKET => (
            "IJL",
            &[(has('I') && has('J'), Wanted::HalfSizes), (counted && divided, Wanted::Widenings)],
        ),
        G::ROUND_POCKET => {
            ("JL", &[(has('J'), Wanted::Radius), (counted && divided, Wanted::Widenings)])
        }
        _ => ("", &[]),
    };
    let common = [
        (has('X'), Wanted::Surface),
        (has('Z'), Wanted::Depth),
        (turns || !code.value.goes_round(), Wanted::Turn),
    ];
    if let Some((_, word)) = common.iter().chain(wants).find(|(is_given, _)| !is_given) {
        return Err(WordFault::new(
            &code.span,
            BlockFault::CycleIncomplete { code: code.value, word: word.clone().into() },
        ));
    }
    only(block, |letter| matches!(letter, 'X' | 'Z') || letters.contains(letter))
}

fn check_move(block: &Block) -> Verdict {
    let motion = block.g(Group::Motion);
    let is_arc = motion.and_then(G::turn).is_some();
    if let Some(word) = block.word(Axis::D.letter()).filter(|_| block.coordinates().count() > 1) {
        return Err(WordFault::new(&word.span, BlockFault::DWithOtherAxis));
    }
    if let Some(code) =
        block.code(Group::Compensation).filter(|code| is_arc && code.value.side().is_some())
    {
        return Err(WordFault::new(&code.span, BlockFault::CompensationOnArc { code: code.value }));
    }
    if let Some(code) = block.code(Group::Function).filter(|code| code.value == G::DWELL)
        && block.l_word.is_none()
    {
        return Err(needs(code, Wanted::Time));
    }
    let polar = block.code(Group::Polar);
    if let Some(code) = polar.filter(|_| block.word('I').is_none() || block.word('J').is_none()) {
        return Err(needs(code, Wanted::Polar));
    }
    let helpers = match block.code(Group::Corner).filter(|code| code.value != G::MITRE) {
        Some(code) => check_corner(block, code).map(|()| "J")?,
        None if polar.is_some() => "IJ",
        None if motion.is_some() && !is_arc => "",
        None => "IJK",
    };
    only(block, |letter| match letter {
        'L' => block.has(G::DWELL),
        'I' | 'J' | 'K' => helpers.contains(letter),
        _ => true,
    })
}

fn check_corner(block: &Block, code: &Spanned<G>) -> Verdict {
    excludes(block, code, &[Group::Polar])?;
    if block.word('J').is_none() {
        return Err(needs(code, Wanted::Size));
    }
    if code.value == G::APPROACH && block.g(Group::Compensation).and_then(G::side).is_none() {
        return Err(needs(code, Wanted::Side));
    }
    match block.g(Group::Motion) {
        Some(motion)
            if motion.turn().is_some() || (motion.is_rapid() && code.value != G::APPROACH) =>
        {
            Err(WordFault::new(&code.span, contradiction(motion, code.value)))
        }
        _ => Ok(()),
    }
}

/// Refuses every word but `code` and those with the given addresses.
fn alone(block: &Block, code: &Spanned<G>, addresses: &str) -> Verdict {
    match block.words().find(|&(letter, span)| *span != code.span && !addresses.contains(letter)) {
        Some((_, span)) => Err(WordFault::new(span, BlockFault::NotAlone { code: code.value })),
        None => Ok(()),
    }
}

/// Refuses coordinates and L unless `is_used` says that something reads them.
fn only(block: &Block, is_used: impl Fn(char) -> bool) -> Verdict {
    let coordinates = block.coordinates().map(|word| (word.letter, &word.span));
    match coordinates
        .chain(block.l_word.iter().map(|word| ('L', &word.span)))
        .find(|&(letter, _)| !is_used(letter))
    {
        Some((letter, span)) => Err(WordFault::new(span, BlockFault::UselessWord { letter })),
        None => Ok(()),
    }
}

fn excludes(block: &Block, code: &Spanned<G>, groups: &[Group]) -> Verdict {
    match groups.iter().find_map(|&group| block.code(group)) {
        Some(other) => Err(WordFault::new(&other.span, contradiction(code.value, other.value))),
        None => Ok(()),
    }
}

fn needs(code: &Spanned<G>, word: Wanted) -> WordFault {
    WordFault::new(&code.span, BlockFault::NeedsWord { code: code.value, word: word.into() })
}
