//! Finding in the editor, and following an undo with the cursor.

use super::Panel;
use crate::control::{Command, Retrace};
use crate::diagnostic::Diagnostic;
use crate::message::messages;
use crate::source::LineNumber;

messages! {
    enum SearchFault {
        NothingSought => "Nothing has been looked for yet", "Press FIND.";
        NotFound { text: String } => "\"{text}\" is not in this program";
    }
}

/// The address and the value of each word. Comments have none.
fn words(block: &str) -> impl Iterator<Item = (char, Option<f64>)> {
    let code = block.split(';').next().unwrap_or_default();
    let outside_brackets = code.split(')').filter_map(|part| part.split('(').next());
    outside_brackets.flat_map(|part| {
        let letters = part.chars().filter(char::is_ascii_alphabetic);
        let values = part.split(|c: char| c.is_ascii_alphabetic()).skip(1);
        letters.zip(values).map(|(letter, value)| {
            let number = value.trim_start().split([' ', '/']).next().unwrap_or_default();
            (letter.to_ascii_uppercase(), crate::catalog::parse_number(number).ok())
        })
    })
}

/// `T` is any word of that address. `G1` is that word, so it finds `G01` and not `G17`. A bare
/// number is a block's. All else is text.
fn matches(block: &str, sought: &str) -> bool {
    let (letter, value) = match sought.strip_prefix(|c: char| c.is_ascii_alphabetic()) {
        Some(value) => (sought.chars().next().unwrap_or_default().to_ascii_uppercase(), value),
        None => ('N', sought),
    };
    match crate::catalog::parse_number(value) {
        Ok(value) => words(block).any(|word| word == (letter, Some(value))),
        Err(_) if value.is_empty() => words(block).any(|word| word.0 == letter),
        Err(_) => block.to_lowercase().contains(&sought.to_lowercase()),
    }
}

impl Panel {
    /// It goes on from the other end, and looks at the cursor's own block last.
    pub(super) fn find(&mut self, is_forward: bool) -> Result<(), Diagnostic> {
        let sought = self.sought.as_deref().ok_or(SearchFault::NothingSought)?;
        let found = self.snapshot.program.as_ref().and_then(|text| {
            let (count, from) = (text.line_count(), self.cursors.block);
            let mut rows = (1..=count)
                .map(|step| (from + if is_forward { step } else { count - step }) % count);
            rows.find(|&row| {
                text.line(LineNumber::from_index(row)).is_some_and(|block| matches(block, sought))
            })
        });
        self.cursors.block = found.ok_or_else(|| SearchFault::NotFound { text: sought.into() })?;
        Ok(())
    }

    pub(super) fn retrace(&mut self, way: Retrace) -> Result<(), Diagnostic> {
        let before = self.snapshot.program.clone();
        self.send(Command::Retrace(way))?;
        if let Some((before, after)) = before.zip(self.snapshot.program.as_ref()) {
            self.cursors.block =
                before.lines().zip(after.lines()).take_while(|(old, new)| old == new).count();
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_word_is_found_by_its_value_and_text_by_its_letters() {
        let block = "N20 g01X5.0 (T7 rough) Y-2 ; F9";
        for (sought, is_found) in [
            ("G1", true),
            ("x5", true),
            ("Y-2", true),
            ("20", true),
            ("y", true),
            ("ROUGH", true),
            ("G0", false),
            ("X50", false),
            ("Y2", false),
            ("2", false),
            ("T", false),
            ("F9", false),
        ] {
            assert_eq!(super::matches(block, sought), is_found, "{sought}");
        }
    }
}
