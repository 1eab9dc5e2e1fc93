//! What a run prints, kept within bounds.

use std::collections::VecDeque;
use std::io::{self, Read, Write};

/// The bytes that are kept of the start, and of the end. The results come last.
const FIRST: u64 = 1 << 20;
const LAST: usize = 16 << 20;

struct Tail {
    bytes: VecDeque<u8>,
    is_cut: bool,
}

impl Write for Tail {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let excess = (self.bytes.len() + bytes.len()).saturating_sub(LAST).min(self.bytes.len());
        self.is_cut |= self.bytes.drain(..excess).len() > 0;
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Reads a pipe until all its writers have ended.
pub fn keep(mut pipe: impl Read) -> io::Result<String> {
    let (mut text, mut tail) = (Vec::new(), Tail { bytes: VecDeque::new(), is_cut: false });
    pipe.by_ref().take(FIRST).read_to_end(&mut text)?;
    io::copy(&mut pipe, &mut tail)?;
    if tail.is_cut {
        text.extend(b"\n[dymokit has left out the middle of this output]\n");
    }
    text.extend(tail.bytes);
    Ok(String::from_utf8_lossy(&text).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_middle_of_a_long_output_is_left_out() {
        let kept = keep(b"first".chain(io::repeat(b'.').take(40 << 20)).chain(&b"last"[..])).unwrap();
        assert!(kept.starts_with("first") && kept.ends_with("last") && kept.contains("left out"));
        assert!(kept.len() < 18 << 20);
        assert_eq!(keep(&b"short"[..]).unwrap(), "short");
    }
}
