//! ns-2's Tcl movement commands, as setdest, BonnMotion and SUMO's traceExporter write them.

use super::{Budget, Vehicle, content, number, time};
use crate::movement::Track;
use crate::text::{Fault, each_line};
use dymokit_core::Position;
use std::collections::BTreeMap;
use std::io::BufRead;

#[derive(Clone, Copy)]
enum Command {
    Set {
        axis: usize,
        value: f64,
    },
    Go {
        x: f64,
        y: f64,
        speed: f64,
    },
    /// From SUMO's activity file, appended to the movement file.
    Present(bool),
}

#[derive(Default)]
struct Script {
    start: Position,
    timed: Vec<(f64, Command)>,
}

pub(super) fn read(text: impl BufRead) -> Result<Vec<Vehicle>, Fault> {
    let (mut scripts, mut budget) = (BTreeMap::<u32, Script>::new(), Budget::default());
    each_line(text, |line, _| {
        for statement in content(line).to_ascii_lowercase().split(';') {
            let words: Vec<_> = statement
                .split(|c: char| c.is_whitespace() || c == '"')
                .filter(|word| !word.is_empty())
                .collect();
            let (at, words) = match words[..] {
                ["$ns_" | "$ns", "at", when, ref rest @ ..] if !rest.is_empty() => (Some(time(when)?), rest),
                _ => (None, &words[..]),
            };
            let Some((node, command)) = command(words)? else { continue };
            let script = scripts.entry(node).or_default();
            match (at, command) {
                (None, Command::Set { axis, value }) => script.start = with(script.start, axis, value),
                _ => script.timed.push((at.unwrap_or(0.0), command)),
            }
            budget.spend(scripts.len(), 2)?;
        }
        Ok(())
    })?;
    Ok(scripts.into_iter().map(|(id, script)| play(id, script)).collect())
}

/// `None` for what says nothing about movement.
fn command(words: &[&str]) -> Result<Option<(u32, Command)>, String> {
    let (subject, command) = match *words {
        [] | ["$god_", ..] | ["set", "god_", ..] => return Ok(None),
        [node, "set", axis @ ("x_" | "y_" | "z_"), value] => (
            node,
            Command::Set {
                axis: usize::from(axis.as_bytes()[0] - b'x'),
                value: number(value, "a coordinate")?,
            },
        ),
        [node, "setdest", x, y, speed] => {
            let speed =
                Some(number(speed, "a speed")?).filter(|&speed| speed >= 0.0).ok_or("a speed is negative")?;
            (node, Command::Go { x: number(x, "x")?, y: number(y, "y")?, speed })
        }
        [node, verb @ ("start" | "stop")] => (node, Command::Present(verb == "start")),
        _ => {
            return Err(
                "expected `$node_(N) set X_ NUMBER` or `$ns_ at TIME \"$node_(N) setdest X Y SPEED\"`".into(),
            );
        }
    };
    let id = ["$node_(", "$g("]
        .iter()
        .find_map(|prefix| subject.strip_prefix(prefix)?.strip_suffix(')')?.parse().ok());
    Ok(Some((id.ok_or("a node must be named like `$node_(7)`")?, command)))
}

fn with(position: Position, axis: usize, value: f64) -> Position {
    let mut parts = [position.x, position.y, position.z];
    parts[axis] = value;
    Position { x: parts[0], y: parts[1], z: parts[2] }
}

/// A command takes over from wherever the one before it has got to.
fn play(id: u32, mut script: Script) -> Vehicle {
    script.timed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut track, mut presence) = (Track::from(script.start), Vec::new());
    for (time, command) in script.timed {
        if let Command::Present(present) = command {
            presence.push((time, present));
            continue;
        }
        track.cut(time);
        let here = track.end().position;
        match command {
            Command::Set { axis, value } => track.push(time, with(here, axis, value)),
            Command::Go { x, y, speed } if speed > 0.0 => {
                let goal = Position { x, y, ..here };
                track.push((time + here.distance(goal) / speed).min(f64::MAX), goal);
            }
            _ => {}
        }
    }
    Vehicle { name: id.to_string(), track, presence }
}
