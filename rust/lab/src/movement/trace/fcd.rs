//! SUMO's floating car data (`--fcd-output`). A vehicle is there in the time steps that list it.

use super::samples::{Sample, Samples};
use super::{Contents, Kind, Reading, clock, number};
use crate::text::{Fault, MAX_LINE_BYTES};
use quick_xml::events::{BytesStart, Event};
use std::io::{self, BufRead, Read};

const MAX_DEPTH: usize = 64;

pub(super) fn read(text: impl BufRead, reading: &Reading) -> Result<Contents, Fault> {
    let mut reader = quick_xml::Reader::from_reader(Lines { text, line: 1, run: 0 });
    let (mut samples, mut buffer, mut depth) = (Samples::new(reading), Vec::new(), 0);
    loop {
        buffer.clear();
        let step = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(_) | Event::Empty(_)) if depth == 1 && samples.has_enough() => break,
            Ok(Event::Start(_)) if depth == MAX_DEPTH => {
                Err(format!("elements nest over {MAX_DEPTH} deep, which is the limit"))
            }
            Ok(Event::Start(element)) => {
                depth += 1;
                read_element(&mut samples, &element, depth - 1)
            }
            Ok(Event::Empty(element)) => read_element(&mut samples, &element, depth),
            Ok(Event::End(_)) => {
                depth -= 1;
                Ok(())
            }
            Ok(Event::Eof) if depth > 0 => Err("the file ends early: </fcd-export> is missing".into()),
            Ok(Event::Eof) => break,
            Ok(Event::Comment(text)) => {
                samples.evidence.asked_for_degrees |= asks_for_degrees(&text);
                Ok(())
            }
            Ok(_) => Ok(()),
            Err(error @ quick_xml::Error::Encoding(_)) => Err(format!("{error}; save the file as UTF-8")),
            Err(error) => Err(error.to_string()),
        };
        step.map_err(|problem| (Some(reader.get_ref().line), problem))?;
        reader.get_mut().run = 0;
    }
    Ok(samples.finish())
}

/// SUMO copies its options into a comment, and takes any of these words for true.
fn asks_for_degrees(comment: &str) -> bool {
    let value = comment.split_once("<fcd-output.geo").and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
    value.is_some_and(|value| {
        ["true", "1", "yes", "on", "x", "t"].iter().any(|word| value.eq_ignore_ascii_case(word))
    })
}

fn read_element(samples: &mut Samples, element: &BytesStart, depth: usize) -> Result<(), String> {
    const KEYS: [&str; 6] = ["time", "id", "x", "y", "z", "speed"];
    let name = element.local_name().as_ref().to_ascii_lowercase();
    let mut values = [const { None }; KEYS.len()];
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| error.to_string())?;
        if let Some(index) = KEYS.iter().position(|key| *key == attribute.key.as_ref()) {
            let value = attribute.normalized_value(quick_xml::XmlVersion::Implicit1_0);
            values[index] = Some(value.map_err(|error| error.to_string())?);
        }
    }
    let [time, id, x, y, z, speed] = values.each_ref().map(|value| value.as_deref().map(str::trim));
    let lacks = |key| format!("<{name}> has no `{key}`");
    let kind = match (depth, name.as_str()) {
        (0, "fcd-export") => return Ok(()),
        (0, _) => {
            return Err(format!(
                "<{name}> is not SUMO's floating car data; make that with `sumo --fcd-output FILE`"
            ));
        }
        (_, "timestep") => return samples.step(clock(time.ok_or_else(|| lacks("time"))?)?),
        (_, "vehicle") => Kind::Vehicle,
        (_, "person") => Kind::Person,
        _ => return Ok(()),
    };
    let (x, y) = (number(x.ok_or_else(|| lacks("x"))?, "x")?, number(y.ok_or_else(|| lacks("y"))?, "y")?);
    let z = z.map(|z| number(z, "z")).transpose()?;
    let (name, speed) =
        (id.ok_or_else(|| lacks("id"))?.into(), speed.and_then(|speed| number(speed, "").ok()));
    samples.add_to_step(Sample { kind, name, x, y, z, speed })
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
