//! Large text files as people save them, read a line at a time.

use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, BufRead, Read};

/// BonnMotion puts a node's whole way on one line.
pub(crate) const MAX_LINE_BYTES: u64 = 64 << 20;

/// What to say of a text with a zero byte.
pub const NOT_TEXT: &str = "this is not text; if it is UTF-16, save it with a byte-order mark or as UTF-8";

/// The line, where there is one, and the problem.
pub type Fault = (Option<u64>, String);

/// As UTF-8 without a byte-order mark, from UTF-16 too where a mark says so. Each byte that is neither becomes U+FFFD,
/// which does no harm in a comment or a heading.
pub fn decoded(bytes: impl Read) -> impl Read {
    DecodeReaderBytesBuilder::new()
        .encoding(Some(encoding_rs::UTF_8))
        .bom_override(true)
        .strip_bom(true)
        .build(bytes)
}

/// Refuses a name that has lost a letter in decoding, as two such names could pass for one.
pub fn check_name(name: &str) -> Result<(), String> {
    match name.contains(char::REPLACEMENT_CHARACTER) {
        true => Err(format!("the name `{name:.40}` is not UTF-8; save the file as UTF-8")),
        false => Ok(()),
    }
}

/// The fault for a file that cannot be opened or read.
pub fn unreadable(error: io::Error) -> Fault {
    (None, format!("cannot read it: {error}"))
}

/// Gives `visit` each line, and whether the text stops before that line's end. Lines end in LF, CRLF or CR.
pub fn each_line(
    mut text: impl BufRead,
    mut visit: impl FnMut(&str, bool) -> Result<(), String>,
) -> Result<(), Fault> {
    let (mut bytes, mut number) = (Vec::new(), 0);
    loop {
        bytes.clear();
        match text.by_ref().take(MAX_LINE_BYTES).read_until(b'\n', &mut bytes).map_err(unreadable)? as u64 {
            0 => return Ok(()),
            MAX_LINE_BYTES => return Err((Some(number + 1), "the line is over 64 MiB long".into())),
            _ => {}
        }
        let chunk = String::from_utf8_lossy(&bytes);
        let is_cut = !chunk.ends_with(['\n', '\r']);
        let line = chunk.strip_suffix('\n').map(|line| line.trim_end_matches('\r'));
        let mut lines = line.or(chunk.strip_suffix('\r')).unwrap_or(&chunk).split('\r').peekable();
        while let Some(line) = lines.next() {
            number += 1;
            visit(line, is_cut && lines.peek().is_none()).map_err(|problem| (Some(number), problem))?;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_last_line_without_its_end_is_cut() {
        for end in ["\n", "\r\n", "\r"] {
            for (last, is_cut) in [("", true), (end, false)] {
                let mut seen = Vec::new();
                let note = |line: &str, is_cut| {
                    seen.push((line.to_owned(), is_cut));
                    Ok(())
                };
                each_line(format!("a{end}b{last}").as_bytes(), note).unwrap();
                assert_eq!(seen, [("a".into(), false), ("b".into(), is_cut)], "{end:?}");
            }
        }
    }
}
