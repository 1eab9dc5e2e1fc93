//! SUMO's floating car data (`--fcd-output`). A vehicle is there in the time steps that list it.

use super::{Budget, Vehicle, number, time};
use crate::movement::Track;
use crate::text::{Fault, MAX_LINE_BYTES};
use dymokit_core::Position;
use indexmap::IndexMap;
use quick_xml::events::{BytesStart, Event};
use std::io::{self, BufRead, Read};

const MAX_DEPTH: usize = 64;

#[derive(Default)]
struct Fleet {
    vehicles: IndexMap<String, Vehicle>,
    now: Option<f64>,
    /// Indices of those in the step before, and of those so far in this one.
    before: Vec<usize>,
    listed: Vec<usize>,
    budget: Budget,
}

pub(super) fn read(text: impl BufRead) -> Result<Vec<Vehicle>, Fault> {
    let mut reader = quick_xml::Reader::from_reader(Lines { text, line: 1, run: 0 });
    let (mut fleet, mut buffer, mut depth) = (Fleet::default(), Vec::new(), 0);
    loop {
        buffer.clear();
        let step = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(_)) if depth == MAX_DEPTH => {
                Err(format!("elements nest over {MAX_DEPTH} deep, which is the limit"))
            }
            Ok(Event::Start(element)) => {
                depth += 1;
                fleet.element(&element, depth - 1)
            }
            Ok(Event::Empty(element)) => fleet.element(&element, depth),
            Ok(Event::End(_)) => {
                depth -= 1;
                Ok(())
            }
            Ok(Event::Comment(text)) if text.contains("<fcd-output.geo value=\"true\"") => {
                Err("positions are in degrees; run SUMO without --fcd-output.geo".into())
            }
            Ok(Event::Eof) if depth > 0 => Err("the file ends early: </fcd-export> is missing".into()),
            Ok(Event::Eof) => break,
            Ok(_) => Ok(()),
            Err(error) => Err(error.to_string()),
        };
        step.map_err(|problem| (Some(reader.get_ref().line), problem))?;
        reader.get_mut().run = 0;
    }
    fleet.end_step();
    Ok(fleet.vehicles.into_values().collect())
}

fn attribute(element: &BytesStart, name: &str) -> Result<Option<String>, String> {
    let Some(found) = element.try_get_attribute(name).map_err(|error| error.to_string())? else {
        return Ok(None);
    };
    let value =
        found.normalized_value(quick_xml::XmlVersion::Implicit1_0).map_err(|error| error.to_string())?;
    Ok(Some(value.trim().to_owned()))
}

impl Fleet {
    fn element(&mut self, element: &BytesStart, depth: usize) -> Result<(), String> {
        let name = element.local_name().as_ref().to_ascii_lowercase();
        let required = |key| attribute(element, key)?.ok_or(format!("<{name}> has no `{key}`"));
        match (depth, name.as_str()) {
            (0, "fcd-export") => Ok(()),
            (0, _) => Err(format!(
                "<{name}> is not SUMO's floating car data; make that with `sumo --fcd-output FILE`"
            )),
            (_, "timestep") => {
                let now = clock(&required("time")?)?;
                if let Some(before) = self.now.filter(|&before| now < before) {
                    return Err(format!("time goes back from {before} to {now}"));
                }
                self.end_step();
                self.now = Some(now);
                Ok(())
            }
            (_, "vehicle" | "person") => {
                let z = attribute(element, "z")?.map_or(Ok(0.0), |z| number(&z, "z"))?;
                self.sight(
                    required("id")?,
                    Position { x: number(&required("x")?, "x")?, y: number(&required("y")?, "y")?, z },
                )
            }
            _ => Ok(()),
        }
    }

    fn sight(&mut self, name: String, position: Position) -> Result<(), String> {
        let now = self.now.ok_or("a vehicle stands outside any <timestep>")?;
        let entry = self.vehicles.entry(name.clone());
        self.listed.push(entry.index());
        let vehicle =
            entry.or_insert_with(|| Vehicle { name, track: Track::from(position), presence: Vec::new() });
        if vehicle.presence.last().is_none_or(|&(_, present)| !present) {
            vehicle.presence.push((now, true));
            vehicle.track.cut(now);
        }
        vehicle.track.push(now, position);
        self.budget.spend(self.vehicles.len(), 1)
    }

    /// Those that the step before listed, and this one did not, have left.
    fn end_step(&mut self) {
        self.listed.sort_unstable();
        self.listed.dedup();
        for index in self.before.iter().filter(|index| self.listed.binary_search(index).is_err()) {
            self.vehicles[*index].presence.extend(self.now.map(|now| (now, false)));
        }
        self.before = std::mem::take(&mut self.listed);
    }
}

/// Seconds, or `[days:]hours:minutes:seconds` as SUMO writes with `--human-readable-time`.
fn clock(text: &str) -> Result<f64, String> {
    text.rsplitn(4, ':').zip([1.0, 60.0, 3600.0, 86_400.0]).map(|(part, unit)| Ok(time(part)? * unit)).sum()
}

/// Counts the lines that the XML reader has taken, and bounds what it takes for one element.
struct Lines<R> {
    text: R,
    line: u64,
    run: u64,
}

impl<R: BufRead> Read for Lines<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: BufRead> BufRead for Lines<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.run > MAX_LINE_BYTES {
            return Err(io::Error::other("an element is over 64 MiB long"));
        }
        self.text.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        if count > 0
            && let Ok(bytes) = self.text.fill_buf()
        {
            self.line += bytes.iter().take(count).filter(|&&byte| byte == b'\n').count() as u64;
        }
        self.run += count as u64;
        self.text.consume(count);
    }
}
