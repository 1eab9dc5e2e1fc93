//! Tables with a header: SUMO's CSV, and plain rows of a time, an id and a position.

use super::columns::{Columns, which_node};
use super::samples::{Sample, Samples};
use super::times::Times;
use super::{Contents, Kind, Reading, Units, Window, number};
use crate::text::{Fault, each_line};
use csv_core::{ReadRecordResult, ReaderBuilder};
use std::io::BufRead;

/// A space stands for any run of white space.
const SEPARATORS: [u8; 5] = *b";,\t| ";
/// The most lines of a title above the header, and the most bytes in the header.
const TITLE_LINES: usize = 50;
const HEADER_BYTES: usize = 1 << 14;

/// The metres in a degree of latitude.
const DEGREE: f64 = 111e3;

/// The line that names a table's columns.
pub(super) struct Header {
    line: String,
    separator: u8,
    columns: Columns,
}

impl Header {
    /// The first line near the start of a file that names a time and a position.
    pub fn find(start: &str, window: &Window) -> Option<Result<Self, String>> {
        let lines = start.split(['\n', '\r']).filter(|line| !line.trim().is_empty()).take(TITLE_LINES);
        lines.filter(|line| line.len() < HEADER_BYTES).find_map(|line| {
            SEPARATORS.into_iter().filter(|separator| line.as_bytes().contains(separator)).find_map(
                |separator| {
                    let cells = Splitter::new(separator).cells(line.trim_start().trim_start_matches('#'));
                    Some(Columns::of(cells, window)?.map(|columns| Self {
                        line: line.into(),
                        separator,
                        columns,
                    }))
                },
            )
        })
    }
}

pub(super) fn read(text: impl BufRead, header: &Header, reading: &Reading) -> Result<Contents, Fault> {
    let (columns, mut splitter) = (&header.columns, Splitter::new(header.separator));
    let mut table = Table {
        columns,
        samples: Samples::new(reading),
        times: Times::new(columns.per_second),
        numbers: Numbers::default(),
        first_date: None,
        has_lanes: false,
    };
    table.samples.evidence.declared = columns.groups[0].is_in_degrees.then_some(Units::Degrees);
    let (mut has_begun, usual) = (false, columns.headings.len());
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
        table.read_row(&cells)
    })?;
    table.finish(header.separator, reading.window).map_err(|problem| (None, problem))
}

struct Table<'a> {
    columns: &'a Columns,
    samples: Samples<'a>,
    times: Times,
    numbers: Numbers,
    first_date: Option<String>,
    has_lanes: bool,
}

impl Table<'_> {
    fn read_row(&mut self, cells: &[String]) -> Result<(), String> {
        let (columns, cell) = (self.columns, |index: usize| cells.get(index).map_or("", String::as_str));
        let time = match cell(columns.time) {
            date if Times::is_date(date) => self.times.read(date)?,
            other => self.times.read(&self.numbers.with_point(other)?)?,
        };
        if let Some(date) =
            columns.date.map(cell).filter(|_| cell(columns.time).contains(':') && time <= 86_400.0)
            && self.first_date.get_or_insert_with(|| date.into()) != date
        {
            return Err(
                "the date changes: join it and the time in one column, like 2024-05-01 08:00:03".into()
            );
        }
        let name = |node: Option<usize>| node.map_or("0", cell);
        if columns.is_sumo {
            self.samples.step(time)?;
        } else if columns.groups.iter().all(|group| name(group.node).is_empty()) {
            return Err("the row has no id".into());
        }
        let has_lane = columns.lane.map(|lane| !cell(lane).is_empty());
        self.has_lanes |= has_lane == Some(true);
        for group in columns.groups.iter().filter(|group| !name(group.node).is_empty()) {
            let speed = group.speed.and_then(|speed| number(&cell(speed).replace(',', "."), "").ok());
            let mut read = |index: usize| self.numbers.coordinate(cell(index), &columns.headings[index]);
            let (x, y) = (read(group.x)?, read(group.y)?);
            let z = group.z.filter(|&z| !cell(z).is_empty()).map(read).transpose()?;
            let kind = if has_lane == Some(false) { Kind::Person } else { group.kind };
            let sample = Sample { kind, name: name(group.node).into(), x, y, z, speed };
            if columns.is_sumo {
                self.samples.add_to_step(sample)?
            } else {
                _ = self.samples.add(time, sample)?
            }
        }
        Ok(())
    }

    /// Refuses what could be read in two ways.
    fn finish(self, separator: u8, window: &Window) -> Result<Contents, String> {
        let (columns, group) = (self.columns, &self.columns.groups[0]);
        let heading = |index: usize| columns.headings[index].as_str();
        if self.numbers.may_mark_thousands(separator) && !group.is_in_degrees {
            return Err("every position with a point or comma has three digits after it, so that could mark decimals or \
                thousands: save the numbers without marks between the thousands, or with another count of decimals".into());
        }
        if columns.is_sumo {
            if window.only.is_some()
                && !self.has_lanes
                && columns.groups.iter().all(|it| it.kind == Kind::Vehicle)
            {
                return Err("in SUMO's table only its lane tells a vehicle from a person, and no row has one: leave out \
                    `take`, or use SUMO's XML".into());
            }
            return Ok(self.samples.finish());
        }
        if let Some(node) =
            group.node.filter(|_| !window.columns.contains_key("node") && self.samples.has_one_row_each())
        {
            if let Some(&other) = columns.other_nodes.first() {
                return Err(format!("no id comes twice, so {}", which_node(heading(node), heading(other))));
            } else if self.samples.has_row_numbers_for_names() {
                return Err(format!(
                    "`{:.40}` numbers the rows, so it may not be the node: name the node's column in `columns.node`, beside `trace`",
                    heading(node)
                ));
            }
        }
        let (fastest, contents) = (self.samples.fastest, self.samples.finish());
        let units = window.units.or(contents.evidence.as_ref().map(|it| it.units(&contents.vehicles)));
        self.times.check_speed(if units == Some(Units::Degrees) { fastest * DEGREE } else { fastest })?;

        let name = |index: usize| format!("`{:.40}`", heading(index));
        let nodes = group.node.map_or("one node, `0`".into(), |node| format!("nodes from {}", name(node)));
        let height = group.z.map_or("no height".into(), |z| format!("the height from {}", name(z)));
        let ([time, x, y], unit) = ([columns.time, group.x, group.y].map(name), self.times.describe());
        let columns = Some(format!("{unit} from {time}, {nodes}, positions from {x} and {y}, and {height}"));
        Ok(Contents { columns, ..contents })
    }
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
