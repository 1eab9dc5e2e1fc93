//! BonnMotion: a line for each node, of `time x y`, or of `time x y z` after a `#3D` line.

use super::{Budget, Contents, MAX_NODES, Vehicle, content, number, time, too_many_nodes};
use crate::movement::Track;
use crate::text::{Fault, each_line};
use dymokit_core::Position;
use std::io::BufRead;

/// A table has at least this many rows of at most this many numbers.
const TABLE_ROWS: usize = 4;
const TABLE_COLUMNS: usize = 12;

pub(super) fn read(text: impl BufRead) -> Result<Contents, Fault> {
    let (mut vehicles, mut budget, mut declared, mut layout) =
        (Vec::new(), Budget::default(), None, Layout::default());
    each_line(text, |line, _| {
        match line.trim().to_ascii_uppercase().as_str() {
            "#2D" => declared = Some(3),
            "#3D" => declared = Some(4),
            _ => {}
        }
        let words: Vec<_> = content(line).trim_end_matches(';').split_whitespace().collect();
        let Some(track) = read_track(&words, declared.unwrap_or(3))? else { return Ok(()) };
        layout.note(&words);
        vehicles.push(Vehicle { name: vehicles.len().to_string(), track, presence: Vec::new() });
        if vehicles.len() > MAX_NODES {
            return Err(too_many_nodes());
        }
        budget.spend(vehicles.len(), words.len() / 3)
    })?;
    match layout.doubt().filter(|_| declared.is_none()) {
        Some(doubt) => Err((None, doubt.into())),
        None => Ok(Contents::of_plans(vehicles)),
    }
}

/// `each` is the count of numbers in a waypoint.
fn read_track(words: &[&str], each: usize) -> Result<Option<Track>, String> {
    let remedy = if each == 3 { "; a file with heights needs `#3D` as its first line" } else { "" };
    if !words.len().is_multiple_of(each) {
        return Err(format!(
            "the line has {} numbers, which is not a multiple of {each} (time and position){remedy}. A table needs a \
             header such as `time,id,x,y`",
            words.len()
        ));
    }
    let mut track: Option<Track> = None;
    for words in words.chunks(each) {
        let z = words.get(3).map_or(Ok(0.0), |z| number(z, "z"))?;
        let (time, position) =
            (time(words[0])?, Position { x: number(words[1], "x")?, y: number(words[2], "y")?, z });
        let track = track.get_or_insert_with(|| position.into());
        if time < track.end().time {
            return Err(format!("time goes back from {} to {time}{remedy}", track.end().time));
        }
        track.make_room()?;
        track.push(time, position);
    }
    Ok(track)
}

/// What else the lines so far could be.
#[derive(Default)]
struct Layout {
    lines: usize,
    /// Some line makes no sense with four numbers to a waypoint.
    lacks_heights: bool,
    /// The count of numbers in the first line, and whether another line has more or fewer.
    width: usize,
    is_ragged: bool,
    /// The lines that do not begin at time 0, as BonnMotion's own do.
    late: usize,
}

impl Layout {
    fn note(&mut self, words: &[&str]) {
        if self.lines == 0 {
            self.width = words.len();
        }
        self.lines += 1;
        self.is_ragged |= words.len() != self.width;
        self.late += usize::from(time(words[0]) != Ok(0.0));
        self.lacks_heights = self.lacks_heights || read_track(words, 4).is_err();
    }

    fn doubt(&self) -> Option<&'static str> {
        let is_table = self.lines >= TABLE_ROWS && !self.is_ragged && self.width <= TABLE_COLUMNS;
        if is_table && self.late * 2 >= self.lines {
            Some(
                "this could be a table with a position in each row, or BonnMotion's format with a node in each line. \
                 Give a table a header such as `time id x y`, or BonnMotion's format `#2D` as its first line",
            )
        } else if self.lines > 0 && !self.lacks_heights {
            Some(
                "the lines can be read as `time x y` and as `time x y z`: make `#2D` or `#3D` the first line",
            )
        } else {
            None
        }
    }
}
