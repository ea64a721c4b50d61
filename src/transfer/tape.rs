//! A program as it goes on the wire.

use std::path::Path;

use super::fault::TransferFault;
use super::protocol::Protocol;
use crate::diagnostic::Diagnostic;
use crate::source::{LineNumber, ProgramText};

/// What stands in the first line of a preset for the program's name.
const NAME: &str = "{name}";

/// The lines to send, in plain ASCII and without their ends. Empty ones are left out.
pub(super) fn lines<'a>(
    text: &'a ProgramText,
    protocol: &'a Protocol,
) -> impl Iterator<Item = Result<(Option<LineNumber>, String), Diagnostic>> {
    let is_kept = |line: &&str| !sent_part(line, protocol).is_empty();
    let (first, last) =
        (text.text().lines().find(is_kept), text.text().lines().rev().find(is_kept));
    let has_header = first.is_some_and(|line| {
        line.trim_start().starts_with('%') || line.trim().eq_ignore_ascii_case(&protocol.first_line)
    });
    let stem = Path::new(text.name()).file_stem().unwrap_or_default().to_string_lossy();
    let name = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_").to_ascii_uppercase();
    let header = (!has_header).then(|| protocol.first_line.replace(NAME, &name));
    let footer = last
        .is_none_or(|line| !protocol.is_last_line(sent_part(line, protocol)))
        .then(|| protocol.last_line.clone());
    let added =
        |line: Option<String>| line.filter(|line| !line.is_empty()).map(|line| Ok((None, line)));
    let own = text.lines().filter(move |(_, line)| is_kept(line)).map(move |(number, line)| {
        plain(sent_part(line, protocol), protocol).map(|plain| (Some(number), plain)).map_err(
            |(at, character)| {
                let fault =
                    TransferFault::Character { character: character.escape_debug().to_string() };
                Diagnostic::error(fault).in_file(text.name()).at(
                    number,
                    line,
                    Some(at..at + character.len_utf8()),
                )
            },
        )
    });
    let nothing =
        first.is_none().then(|| Err(Diagnostic::error(TransferFault::Empty).in_file(text.name())));
    nothing.into_iter().chain(added(header)).chain(own).chain(added(footer))
}

fn sent_part<'a>(line: &'a str, protocol: &Protocol) -> &'a str {
    line.split_once(&protocol.comment_mark)
        .filter(|_| !protocol.comment_mark.is_empty())
        .map_or(line, |(before, _)| before)
        .trim_end()
}

/// A control passes over a character that it does not know, so one is given up only in a comment.
fn plain(line: &str, protocol: &Protocol) -> Result<String, (usize, char)> {
    let (mut plain, mut depth, mut is_remark) = (String::with_capacity(line.len()), 0u32, false);
    for (at, character) in line.char_indices() {
        match character {
            '(' => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            ';' => is_remark = true,
            _ => {}
        }
        let is_in_comment = depth > 0 || is_remark;
        match character {
            // It would end the program there.
            '%' if is_in_comment && protocol.last_line == "%" => {}
            ' '..='~' => plain.push(character),
            '\u{2212}' | '\u{2013}' => plain.push('-'),
            _ if character.is_whitespace() => plain.push(' '),
            _ if is_in_comment => plain.push_str(spelled_out(character)),
            _ => return Err((at, character)),
        }
    }
    if protocol.sends_capitals {
        plain.make_ascii_uppercase();
    }
    Ok(plain)
}

fn spelled_out(character: char) -> &'static str {
    match character {
        'ä' => "ae",
        'ö' => "oe",
        'ü' => "ue",
        'Ä' => "AE",
        'Ö' => "OE",
        'Ü' => "UE",
        'ß' => "ss",
        'à' | 'á' | 'â' => "a",
        'è' | 'é' | 'ê' => "e",
        'Ø' | 'ø' | '⌀' => "D",
        _ => ".",
    }
}
