//! Movement files: ns-2, BonnMotion and SUMO FCD, gzipped or not, told apart by their content.

mod bonnmotion;
mod fcd;
mod ns2;

use super::{MAX_WAYPOINTS, Track};
use crate::text::{NOT_TEXT, decoded, unreadable};
use flate2::bufread::MultiGzDecoder;
use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

/// The most nodes in a file, and in a study.
pub const MAX_NODES: usize = 20_000;
/// Room for the most waypoints in the wordiest format.
const MAX_FILE_BYTES: u64 = 16 << 30;
/// The most text read to tell the format.
const HEAD_BYTES: u64 = 1 << 20;

/// One node of a movement file.
#[derive(Clone, Debug, PartialEq)]
pub struct Vehicle {
    /// Its id in the file, or its line's number from 0.
    pub name: String,
    /// Where it is over time.
    pub track: Track,
    /// In order of time: it enters (true) or leaves (false). It is there from the start unless the
    /// first of these says that it enters.
    pub presence: Vec<(f64, bool)>,
}

/// Why a movement file cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("{}{}: {problem}", path.display(), line.map(|line| format!(":{line}")).unwrap_or_default())]
pub struct TraceError {
    /// The file.
    pub path: PathBuf,
    /// The line, from 1, if the problem is on one.
    pub line: Option<u64>,
    /// What is wrong, for the user.
    pub problem: String,
}

/// Reads a movement file of any of the formats.
pub fn read(path: &Path) -> Result<Vec<Vehicle>, TraceError> {
    let vehicles = File::open(path).map_err(unreadable).and_then(|file| match file.metadata() {
        Ok(about) if about.len() > MAX_FILE_BYTES => {
            Err((None, "the file is over 16 GiB, which is the limit".into()))
        }
        _ => read_from(file),
    });
    vehicles.map_err(|(line, problem)| TraceError { path: path.to_owned(), line, problem })
}

/// Reads a file's bytes. An error gives the line, where there is one, and the problem.
pub fn read_from(source: impl Read) -> Result<Vec<Vehicle>, (Option<u64>, String)> {
    let mut source = BufReader::new(source);
    let gzipped = source.fill_buf().map_err(unreadable)?.starts_with(&[0x1f, 0x8b]);
    let bytes: Box<dyn Read> = if gzipped { Box::new(MultiGzDecoder::new(source)) } else { Box::new(source) };
    let (mut text, mut head) = (decoded(bytes), Vec::new());
    text.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(unreadable)?;

    let start = String::from_utf8_lossy(&head).into_owned();
    let first = start.split(['\n', '\r']).map(content).find(|line| !line.is_empty()).unwrap_or_default();
    let text = BufReader::new(Cursor::new(head).chain(text));
    let vehicles = match first.chars().next() {
        _ if start.contains('\0') => Err((None, NOT_TEXT.into())),
        None => Ok(Vec::new()),
        Some('<') => fcd::read(text),
        Some('0'..='9' | '.' | '-' | '+') => bonnmotion::read(text),
        _ if start.to_ascii_lowercase().contains("$node_") => ns2::read(text),
        _ => Err((None, "this is not an ns-2, BonnMotion or SUMO FCD movement file".into())),
    }?;
    if vehicles.is_empty() { Err((None, "the file has no nodes".into())) } else { Ok(vehicles) }
}

/// A line without its comment and margins.
fn content(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim()
}

fn number(word: &str, what: &str) -> Result<f64, String> {
    let shown = || word.chars().take(40).collect::<String>();
    word.parse()
        .ok()
        .filter(|n: &f64| n.abs() <= 1e12)
        .ok_or_else(|| format!("{what} must be a number like 12.5, not `{}`", shown()))
}

fn time(word: &str) -> Result<f64, String> {
    Some(number(word, "a time")?).filter(|&time| time >= 0.0).ok_or(format!("the time {word} is negative"))
}

/// Counts what a file holds against the limits.
#[derive(Default)]
struct Budget {
    waypoints: usize,
}

impl Budget {
    fn spend(&mut self, nodes: usize, waypoints: usize) -> Result<(), String> {
        self.waypoints += waypoints;
        if nodes > MAX_NODES {
            return Err(format!("the file has over {MAX_NODES} nodes, which is the limit"));
        }
        if self.waypoints > MAX_WAYPOINTS {
            return Err(format!("the file has over {MAX_WAYPOINTS} waypoints, which is the limit"));
        }
        Ok(())
    }
}
