//! Turns the bytes of a file into text with `\n` between its lines, whatever saved it.

use encoding_rs::{Encoding, WINDOWS_1252};

/// What tapes and old editors put before and after the text: NUL, DEL, ETX, EOT and Ctrl+Z.
pub(super) const PADDING: [char; 5] = ['\0', '\x7f', '\x03', '\x04', '\x1a'];

pub(crate) fn decode(bytes: Vec<u8>) -> String {
    let mut text = characters(bytes);
    text.truncate(text.trim_end_matches(PADDING).len());
    text.drain(..text.len() - text.trim_start_matches(PADDING).len());
    if !text.contains('\r') {
        return text;
    }
    if !text.contains('\n') {
        return text.replace('\r', "\n");
    }
    // Returns beside a line feed belong to it. One that stands alone ends a line too.
    let lines: Vec<_> = text.split('\n').map(|line| line.trim_matches('\r')).collect();
    lines.join("\n").replace('\r', "\n")
}

pub(super) fn characters(mut bytes: Vec<u8>) -> String {
    if let Some((encoding, mark)) = Encoding::for_bom(&bytes) {
        return encoding.decode_without_bom_handling(&bytes[mark..]).0.into_owned();
    }
    if has_tape_parity(&bytes) {
        bytes.iter_mut().for_each(|byte| *byte &= 0x7f);
    }
    String::from_utf8(bytes).unwrap_or_else(|error| {
        WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned()
    })
}

/// Plain text cannot pass for a tape: a blank, a return and the digit 1 all have odd parity.
pub(super) fn has_tape_parity(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| byte.count_ones() % 2 == 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "N1 X1\n\nN2 M02\n";

    fn text_of(bytes: impl Into<Vec<u8>>) -> String {
        decode(bytes.into())
    }

    #[test]
    fn every_line_end_gives_the_same_lines() {
        for line_end in ["\n", "\r\n", "\r", "\n\r\r", "\r\r\n"] {
            assert_eq!(text_of(TEXT.replace('\n', line_end)), TEXT, "{line_end:?}");
        }
        assert_eq!(text_of("N1 ; note\rN2\n"), "N1 ; note\nN2\n");
    }

    #[test]
    fn marks_padding_and_parity_are_taken_off() {
        let utf16 = TEXT.encode_utf16().flat_map(u16::to_le_bytes);
        let tape = TEXT.bytes().map(|byte| byte | ((byte.count_ones() % 2) as u8) << 7);
        assert_eq!(text_of(format!("\u{feff}{TEXT}")), TEXT);
        assert_eq!(text_of([0xff, 0xfe].into_iter().chain(utf16).collect::<Vec<_>>()), TEXT);
        assert_eq!(text_of(format!("\0\0{TEXT}\0\x1a")), TEXT);
        assert_eq!(text_of(tape.collect::<Vec<_>>()), TEXT);
    }

    #[test]
    fn umlauts_survive_in_utf8_and_in_latin1() {
        assert_eq!(text_of("; Fr\u{e4}ser"), "; Fr\u{e4}ser");
        assert_eq!(text_of(*b"; Fr\xe4ser"), "; Fr\u{e4}ser");
    }
}
