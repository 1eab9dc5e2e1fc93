//! BonnMotion: a line for each node, of `time x y`, or of `time x y z` after a `#3D` line.

use super::{Budget, Vehicle, content, number, time};
use crate::movement::Track;
use crate::text::{Fault, each_line};
use dymokit_core::Position;
use std::io::BufRead;

pub(super) fn read(text: impl BufRead) -> Result<Vec<Vehicle>, Fault> {
    let (mut vehicles, mut budget, mut each) = (Vec::new(), Budget::default(), 3);
    each_line(text, |line, _| {
        if line.trim().eq_ignore_ascii_case("#3D") {
            each = 4;
        }
        let words: Vec<_> = content(line).trim_end_matches(';').split_whitespace().collect();
        if words.len() % each != 0 {
            return Err(format!(
                "the line has {} numbers, which is not a multiple of {each} (time and position)",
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
                return Err(format!(
                    "time goes back from {} to {time}; a file with heights needs `#3D` as its first line",
                    track.end().time
                ));
            }
            track.push(time, position);
        }
        let name = vehicles.len().to_string();
        vehicles.extend(track.map(|track| Vehicle { name, track, presence: Vec::new() }));
        budget.spend(vehicles.len(), words.len() / each)
    })?;
    Ok(vehicles)
}
