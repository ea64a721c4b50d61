//! Writes a changed text as its file was written: the same encoding, padding and line ends.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::decode::{PADDING, characters, decode, has_tape_parity};
use crate::message::messages;

messages! {
    pub(super) enum SpellingFault {
        NotInEncoding => "The file's encoding cannot hold this text", "Leave out the special characters.";
    }
}

/// Each line with its line end. Returns beside a line feed belong to it.
fn split(mut text: &str) -> Vec<(&str, &str)> {
    let mut lines = Vec::new();
    while !text.is_empty() {
        let (line, rest) = text.split_at(text.find(['\r', '\n']).unwrap_or(text.len()));
        text = match rest.trim_start_matches('\r').strip_prefix('\n') {
            Some(after) => after.trim_start_matches('\r'),
            None => rest.get(1..).unwrap_or_default(),
        };
        lines.push((line, &rest[..rest.len() - text.len()]));
    }
    lines
}

fn encode_like(old: &[u8], text: &str) -> Option<Vec<u8>> {
    let (encoding, mark) = Encoding::for_bom(old).unzip();
    let body: Vec<u8> = match encoding {
        Some(encoding) if encoding == UTF_16LE => {
            text.encode_utf16().flat_map(u16::to_le_bytes).collect()
        }
        Some(encoding) if encoding == UTF_16BE => {
            text.encode_utf16().flat_map(u16::to_be_bytes).collect()
        }
        None if !old.is_ascii() && has_tape_parity(old) => {
            let with_parity = |byte: u8| byte | (byte.count_ones() as u8 & 1) << 7;
            Some(text).filter(|text| text.is_ascii())?.bytes().map(with_parity).collect()
        }
        // Every byte of any other code page comes back from this one as it went in.
        None if str::from_utf8(old).is_err() => {
            let (bytes, _, has_lost_some) = WINDOWS_1252.encode(text);
            Some(bytes).filter(|_| !has_lost_some)?.into()
        }
        _ => text.into(),
    };
    Some([&old[..mark.unwrap_or_default()], &body].concat())
}

pub(super) fn respell(old: &[u8], lines: &[String]) -> Result<Vec<u8>, SpellingFault> {
    let whole = characters(old.into());
    let (leader, rest) = whole.split_at(whole.len() - whole.trim_start_matches(PADDING).len());
    let (body, trailer) = rest.split_at(rest.trim_end_matches(PADDING).len());
    let old_lines = split(body);
    let usual =
        old_lines.first().map(|&(_, end)| end).filter(|end| !end.is_empty()).unwrap_or("\n");
    // Lines before the first change are counted from the top, and the others from the bottom.
    let unchanged = lines.iter().zip(&old_lines).take_while(|(new, (old, _))| new == old).count();
    let own_end = |at: usize| {
        let was =
            if at < unchanged { Some(at) } else { (at + old_lines.len()).checked_sub(lines.len()) };
        was.and_then(|was| old_lines.get(was))
            .map(|&(_, end)| end)
            .filter(|end| !end.is_empty() || at + 1 == lines.len())
    };
    let written = |keeps_ends: bool| {
        let ended = lines
            .iter()
            .enumerate()
            .flat_map(|(at, line)| [line, own_end(at).filter(|_| keeps_ends).unwrap_or(usual)]);
        let bytes = encode_like(old, &[leader, &ended.collect::<String>(), trailer].concat())?;
        // Mixed line ends can run together. Only what reads back as it was meant is written.
        decode(bytes.clone()).lines().eq(lines).then_some(bytes)
    };
    written(true).or_else(|| written(false)).ok_or(SpellingFault::NotInEncoding)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_x2(old: &[u8]) -> Vec<u8> {
        let lines: Vec<_> =
            decode(old.into()).lines().map(|line| line.replace("X1", "X2")).collect();
        respell(old, &lines).unwrap()
    }

    #[test]
    fn only_the_changed_word_changes() {
        for (old, new) in [
            (&b"(\xe4\x81)\r\nX1\nM2"[..], &b"(\xe4\x81)\r\nX2\nM2"[..]),
            (b"\xef\xbb\xbfX1\rM2\r\x1a", b"\xef\xbb\xbfX2\rM2\r\x1a"),
            (b"\0\0X1\n\r\r\n\r\r\0", b"\0\0X2\n\r\r\n\r\r\0"),
            (b"\xff\xfeX\x001\0\n\0", b"\xff\xfeX\x002\0\n\0"),
            (b"\xfe\xff\0X\x001", b"\xfe\xff\0X\x002"),
            (b"\xd8\xb1\x8d\x0a", b"\xd8\xb2\x8d\x0a"),
        ] {
            assert_eq!(with_x2(old), new);
        }
    }

    #[test]
    fn a_new_line_gets_a_line_end_and_a_foreign_letter_is_refused() {
        assert_eq!(
            respell(b"A\r\nB", &["A".into(), "B".into(), "C".into()]).unwrap(),
            b"A\r\nB\r\nC"
        );
        assert_eq!(respell(b"", &["ä".into()]).unwrap(), "ä\n".as_bytes());
        assert_eq!(respell(b"(\xe4)\n", &["(ä→)".into()]), Err(SpellingFault::NotInEncoding));
    }
}
