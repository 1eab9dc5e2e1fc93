//! ns-2's Tcl movement commands, as setdest, BonnMotion and SUMO's traceExporter write them.

use super::{Budget, Contents, Reading, Vehicle, content, number, time};
use crate::movement::Track;
use crate::movement::track::NO_MEMORY;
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
        /// BonnMotion's export in three dimensions has one.
        z: Option<f64>,
        speed: f64,
    },
    /// `switch ON` or `OFF`, or a line of SUMO's activity file that is appended to the movement file.
    Present(bool),
}

#[derive(Default)]
struct Script {
    start: Position,
    timed: Vec<(f64, Command)>,
}

pub(super) fn read(text: impl BufRead, reading: &Reading) -> Result<Contents, Fault> {
    let (mut scripts, mut budget) = (BTreeMap::<u32, Script>::new(), Budget::default());
    let mut first_move: Option<f64> = None;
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
            let time = at.unwrap_or(0.0);
            if let Command::Go { .. } = command {
                first_move = Some(first_move.map_or(time, |first| first.min(time)));
            }
            match (at, command) {
                (None, Command::Set { axis, value }) => script.start = with(script.start, axis, value),
                (_, Command::Set { .. } | Command::Go { .. }) if time >= reading.end() => continue,
                _ => {
                    script.timed.try_reserve(1).map_err(|_| NO_MEMORY)?;
                    script.timed.push((time, command));
                }
            }
            budget.spend(scripts.len(), 2)?;
        }
        Ok(())
    })?;
    let vehicles = scripts.into_iter().map(|(id, script)| play(id, script));
    let vehicles = vehicles.collect::<Result<_, _>>().map_err(|problem| (None, problem))?;
    // A node goes on to its last destination, so the last command is not the end of the movement.
    Ok(Contents {
        vehicles,
        span: first_move.map(|first| [first, f64::INFINITY]),
        evidence: None,
        columns: None,
    })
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
        [node, "setdest", x, y, ref height @ .., speed] if height.len() <= 1 => {
            let z = height.first().map(|z| number(z, "z")).transpose()?;
            let speed =
                Some(number(speed, "a speed")?).filter(|&speed| speed >= 0.0).ok_or("a speed is negative")?;
            (node, Command::Go { x: number(x, "x")?, y: number(y, "y")?, z, speed })
        }
        [node, verb @ ("start" | "stop")] => (node, Command::Present(verb == "start")),
        [node, "switch", state @ ("on" | "off")] => (node, Command::Present(state == "on")),
        [node, "on" | "off"] => (node, Command::Present(words[1] == "on")),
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
fn play(id: u32, mut script: Script) -> Result<Vehicle, String> {
    script.timed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut track, mut presence) = (Track::from(script.start), Vec::new());
    for (time, command) in script.timed {
        if let Command::Present(present) = command {
            presence.push((time, present));
            continue;
        }
        track.make_room()?;
        track.cut(time);
        let here = track.end().position;
        match command {
            Command::Set { axis, value } => track.push(time, with(here, axis, value)),
            Command::Go { x, y, z, speed } if speed > 0.0 => {
                let goal = Position { x, y, z: z.unwrap_or(here.z) };
                track.push((time + here.distance(goal) / speed).min(f64::MAX), goal);
            }
            _ => {}
        }
    }
    Ok(Vehicle { name: id.to_string(), track, presence })
}
