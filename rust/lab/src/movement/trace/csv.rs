//! Tables with a header: SUMO's CSV, and plain rows of a time, an id and a position.

use super::samples::{Sample, Samples};
use super::{Contents, Kind, Reading, Units, clock, number};
use crate::text::{Fault, each_line};
use csv_core::{ReadRecordResult, ReaderBuilder};
use std::io::BufRead;

/// A space stands for any run of white space.
const SEPARATORS: [u8; 5] = *b";,\t| ";
/// The most lines of a title above the header, and the most bytes in the header.
const TITLE_LINES: usize = 50;
const HEADER_BYTES: usize = 1 << 14;

const TIME: &[&str] = &["timestep_time", "time", "t", "timestamp", "timestep", "seconds"];
const ID: &[&str] = &["id", "node", "node_id", "nodeid", "name", "vehicle"];
const LONGITUDE: &[&str] = &["lon", "lng", "long", "longitude"];
const LATITUDE: &[&str] = &["lat", "latitude"];
const HEIGHT: &[&str] = &["alt", "altitude", "height", "elevation", "ele"];

/// Which column has what.
pub(super) struct Header {
    /// The header's own line.
    line: String,
    separator: u8,
    /// Its cells, as they are written.
    headings: Vec<String>,
    time: usize,
    /// SUMO's table has columns for vehicles, and may have others for persons.
    groups: Vec<Group>,
    /// SUMO lists every node in every time step in which it is on the road.
    has_steps: bool,
}

struct Group {
    kind: Kind,
    id: usize,
    x: usize,
    y: usize,
    z: Option<usize>,
    speed: Option<usize>,
    is_in_degrees: bool,
}

impl Header {
    /// The first line near the start of a file that names a time, an id and a position. Where it has positions in both
    /// degrees and metres, it takes the degrees unless the user has asked for metres.
    pub fn find(start: &str, units: Option<Units>) -> Option<Self> {
        let lines = start.split(['\n', '\r']).filter(|line| !line.trim().is_empty()).take(TITLE_LINES);
        let mut short = lines.filter(|line| line.len() < HEADER_BYTES);
        short
            .find_map(|line| SEPARATORS.into_iter().find_map(|separator| Self::parse(line, separator, units)))
    }

    fn parse(line: &str, separator: u8, units: Option<Units>) -> Option<Self> {
        if !line.as_bytes().contains(&separator) {
            return None;
        }
        let cells = Splitter::new(separator).cells(line.trim_start().trim_start_matches('#'));
        let names: Vec<_> = cells.iter().map(|cell| column_name(cell)).collect();
        let find = |prefix: &str, words: &[&str]| {
            words
                .iter()
                .find_map(|word| names.iter().position(|name| name.strip_prefix(prefix) == Some(word)))
        };
        let group = |kind, prefix: &str| {
            let either = |words| find(prefix, words).or_else(|| find("", words));
            let metres = either(&["x", "pos_x"]).zip(either(&["y", "pos_y"]));
            // In a phone's log, x, y and z are those of the accelerometer.
            let degrees = either(LONGITUDE).zip(either(LATITUDE));
            let degrees = degrees.filter(|_| metres.is_none() || units != Some(Units::Metres));
            let z =
                either(&["z"]).filter(|_| degrees.is_none() || metres.is_none()).or_else(|| either(HEIGHT));
            let ((x, y), id, speed) = (degrees.or(metres)?, find(prefix, ID)?, either(&["speed"]));
            Some(Group { kind, id, x, y, z, speed, is_in_degrees: degrees.is_some() })
        };
        let vehicles = group(Kind::Vehicle, "vehicle_").or_else(|| group(Kind::Vehicle, ""));
        let groups: Vec<_> = vehicles.into_iter().chain(group(Kind::Person, "person_")).collect();
        let time = find("", TIME).filter(|_| !groups.is_empty())?;
        Some(Self {
            line: line.into(),
            separator,
            headings: cells,
            time,
            groups,
            has_steps: names[time] == TIME[0],
        })
    }

    /// Which columns are read as what, in words. SUMO's need no telling.
    fn describe(&self) -> Option<String> {
        let (group, name) = (&self.groups[0], |index: usize| format!("`{:.40}`", self.headings[index]));
        let height = group.z.map_or("no height".into(), |z| format!("the height from {}", name(z)));
        let [time, id, x, y] = [self.time, group.id, group.x, group.y].map(name);
        (!self.has_steps).then(|| {
            format!("seconds from {time}, nodes from {id}, positions from {x} and {y}, and {height}")
        })
    }
}

/// A heading in small letters, without a unit that we would take it in anyway. One in another unit stays unknown.
fn column_name(heading: &str) -> String {
    let plain = heading.to_lowercase().replace(['(', ')', '[', ']', '_', '-'], " ");
    let mut words: Vec<_> = plain.split_whitespace().collect();
    if matches!(words[..], [_, .., "s" | "sec" | "m" | "deg" | "°" | "m/s"]) {
        words.pop();
    }
    words.join("_")
}

pub(super) fn read(text: impl BufRead, header: &Header, reading: &Reading) -> Result<Contents, Fault> {
    let (mut samples, mut splitter) = (Samples::new(reading), Splitter::new(header.separator));
    samples.evidence.declared = header.groups[0].is_in_degrees.then_some(Units::Degrees);
    let (mut numbers, mut has_begun, usual) = (Numbers::default(), false, header.headings.len());
    each_line(text, |line, is_cut| {
        // Files that were joined repeat their header.
        let is_header = line == header.line;
        has_begun |= is_header;
        if !has_begun || is_header {
            return Ok(());
        }
        let cells = splitter.cells(line);
        // A row may begin with a node such as `#7`.
        let is_comment = line.trim_start().starts_with('#') && (cells.len() != usual || cells[0] == "#");
        if is_comment || cells.iter().all(String::is_empty) {
            return Ok(());
        }
        if cells.iter().skip(usual).any(|cell| !cell.is_empty()) {
            return Err(format!(
                "the row has {} cells, and the header {usual}. Where commas separate the cells, a number with a \
                 decimal comma needs quotation marks",
                cells.len()
            ));
        }
        if is_cut && cells.len() < usual {
            return Err("the file ends in the middle of a row".into());
        }
        read_row(&cells, header, &mut numbers, &mut samples)
    })?;
    if numbers.may_mark_thousands(header.separator) && !header.groups[0].is_in_degrees {
        let problem = "every position with a point or comma has three digits after it, so that could mark decimals or \
            thousands: save the numbers without marks between the thousands, or with another count of decimals";
        return Err((None, problem.into()));
    }
    Ok(Contents { columns: header.describe(), ..samples.finish() })
}

fn read_row(
    cells: &[String],
    header: &Header,
    numbers: &mut Numbers,
    samples: &mut Samples,
) -> Result<(), String> {
    let cell = |index: usize| cells.get(index).map_or("", String::as_str);
    let time = clock(&numbers.with_point(cell(header.time))?)?;
    if header.has_steps {
        samples.step(time)?;
    } else if header.groups.iter().all(|group| cell(group.id).is_empty()) {
        return Err("the row has no id".into());
    }
    for group in header.groups.iter().filter(|group| !cell(group.id).is_empty()) {
        let speed = group.speed.and_then(|speed| number(&cell(speed).replace(',', "."), "").ok());
        let mut read = |index: usize| numbers.coordinate(cell(index), &header.headings[index]);
        let (x, y) = (read(group.x)?, read(group.y)?);
        let z = group.z.filter(|&z| !cell(z).is_empty()).map(read).transpose()?;
        let sample = Sample { kind: group.kind, name: cell(group.id).into(), x, y, z, speed };
        if header.has_steps { samples.add_to_step(sample)? } else { _ = samples.add(time, sample)? }
    }
    Ok(())
}

/// Which decimal marks a file has used.
#[derive(Default)]
struct Numbers {
    points: bool,
    commas: bool,
    /// Whether there have been coordinates like 1,200, like 1,25, and like 990.
    thousands: bool,
    fractions: bool,
    hundreds: bool,
}

impl Numbers {
    fn coordinate(&mut self, cell: &str, heading: &str) -> Result<f64, String> {
        let text = self.with_point(cell)?;
        let value = text.parse().ok().filter(|value: &f64| value.abs() <= 1e12);
        let value = value.map_or_else(|| number(cell, &format!("`{heading:.40}`")), Ok)?;
        match text.trim_start_matches('-').split_once('.') {
            Some((whole, rest)) if (1..=3).contains(&whole.len()) && whole != "0" && rest.len() == 3 => {
                self.thousands = true
            }
            Some(_) => self.fractions = true,
            None => self.hundreds |= (100.0..1000.0).contains(&value.abs()),
        }
        Ok(value)
    }

    /// A table with commas between its cells is from a land where commas mark thousands.
    fn may_mark_thousands(&self, separator: u8) -> bool {
        self.thousands && !self.fractions && (self.hundreds || (self.commas && separator == b','))
    }

    fn with_point(&mut self, cell: &str) -> Result<String, String> {
        self.points |= cell.contains('.');
        self.commas |= cell.contains(',');
        if self.points && self.commas {
            return Err(format!(
                "the file's numbers have both points and commas, so `{cell:.40}` could be read in two ways: save them \
                 without marks between the thousands"
            ));
        }
        Ok(cell.replace(',', "."))
    }
}

/// Splits lines into trimmed cells.
struct Splitter {
    /// `None` splits at white space.
    reader: Option<csv_core::Reader>,
}

impl Splitter {
    fn new(separator: u8) -> Self {
        Self { reader: (separator != b' ').then(|| ReaderBuilder::new().delimiter(separator).build()) }
    }

    fn cells(&mut self, line: &str) -> Vec<String> {
        let Some(reader) = &mut self.reader else {
            return line.split_whitespace().map(String::from).collect();
        };
        let (mut bytes, mut ends) = (vec![0; line.len() + 1], vec![0; line.len().min(HEADER_BYTES) + 2]);
        reader.reset();
        let (result, _, written, mut count) = reader.read_record(line.as_bytes(), &mut bytes, &mut ends);
        if result == ReadRecordResult::InputEmpty {
            // No more input ends the record.
            count += reader.read_record(&[], &mut bytes[written..], &mut ends[count..]).3;
        }
        let starts = std::iter::once(0).chain(ends[..count].iter().copied());
        starts
            .zip(&ends[..count])
            .map(|(start, &end)| String::from_utf8_lossy(&bytes[start..end]).trim().into())
            .collect()
    }
}
