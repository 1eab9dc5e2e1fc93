//! Movement files: ns-2, BonnMotion, SUMO's XML and CSV, and plain CSV. They may be gzipped, and are told apart
//! by their content.

mod bonnmotion;
mod columns;
mod csv;
mod fcd;
mod ns2;
mod samples;
mod times;
mod units;
mod window;

pub use columns::{ROLES, column_name};
pub use times::TIME_UNITS;
pub use units::Area;
pub use window::{Kind, PREFIX, Units, Window};

use super::{MAX_WAYPOINTS, Track};
use crate::text::{Fault, NOT_TEXT, decoded, unreadable};
use flate2::bufread::MultiGzDecoder;
use std::fs::File;
use std::io::{BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

/// The most nodes in a run.
pub const MAX_NODES: usize = 20_000;
/// The most nodes in a file, of which a run takes some.
const MAX_IDS: usize = 1_000_000;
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

/// What a run takes of a movement file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Trace {
    /// The nodes that are on at some time of the run. Their times count from its start.
    pub vehicles: Vec<Vehicle>,
    /// The names of the file's other nodes.
    pub absent: Vec<String>,
    /// The time in the file at which the run begins, in seconds.
    pub start: f64,
    /// The times in the file at which its movement begins and ends, in seconds.
    pub span: Option<[f64; 2]>,
    /// If the file is in degrees, the longitude and latitude that have become x = 0 and y = 0.
    pub origin: Option<[f64; 2]>,
    /// For a table of the user's own, which columns were read as what, in words.
    pub columns: Option<String>,
}

/// Reads all of a movement file of any of the formats.
pub fn read(path: &Path) -> Result<Vec<Vehicle>, TraceError> {
    read_file(path, read_from)
}

/// Reads a file's bytes. An error gives the line, where there is one, and the problem.
pub fn read_from(source: impl Read) -> Result<Vec<Vehicle>, (Option<u64>, String)> {
    let reading = Reading { window: &Window::default(), duration: f64::INFINITY, stops_early: false };
    Ok(reading.read(source)?.vehicles)
}

impl Window {
    /// Reads the whole file, and keeps what a run of `duration` seconds takes.
    pub fn read(&self, duration: f64) -> Result<Trace, TraceError> {
        self.read_path(duration, false)
    }

    /// The same from a file's bytes, but `start` is never counted from the earliest time. An error gives the line, where there is one, and the problem.
    pub fn read_from(&self, source: impl Read, duration: f64) -> Result<Trace, Fault> {
        Reading { window: self, duration: self.length.unwrap_or(duration), stops_early: false }.read(source)
    }

    /// The tracks of the nodes that [`read`](Self::read) gives. It reads no further than it must.
    pub(super) fn tracks(&self, duration: f64) -> Result<Vec<Track>, TraceError> {
        let trace = self.read_path(duration, !self.always_on)?;
        Ok(trace.vehicles.into_iter().map(|vehicle| vehicle.track).collect())
    }

    fn read_path(&self, duration: f64, stops_early: bool) -> Result<Trace, TraceError> {
        let reading = Reading { window: self, duration: self.length.unwrap_or(duration), stops_early };
        let contents = read_file(&self.path, |file| reading.read_format(file))?;
        match contents.span {
            // The earliest row can be anywhere in a table, so this takes a second reading.
            Some([first, _]) if first >= times::UNIX.start && self.start < times::UNIX.start => {
                Self { start: first + self.start, ..self.clone() }.read_path(duration, stops_early)
            }
            _ => reading.take(contents).map_err(|problem| TraceError {
                path: self.path.clone(),
                line: None,
                problem,
            }),
        }
    }
}

fn read_file<T>(path: &Path, read: impl FnOnce(File) -> Result<T, Fault>) -> Result<T, TraceError> {
    let contents = File::open(path).map_err(unreadable).and_then(|file| match file.metadata() {
        Ok(about) if about.len() > MAX_FILE_BYTES => {
            Err((None, "the file is over 16 GiB, which is the limit".into()))
        }
        _ => read(file),
    });
    contents.map_err(|(line, problem)| TraceError { path: path.to_owned(), line, problem })
}

/// What a format's reader is asked for.
struct Reading<'a> {
    window: &'a Window,
    /// Infinite to take every node as it is.
    duration: f64,
    stops_early: bool,
}

/// What a format's reader has found. It may have left out waypoints that the run does not need.
struct Contents {
    vehicles: Vec<Vehicle>,
    span: Option<[f64; 2]>,
    /// `None` for a format that is always in metres.
    evidence: Option<units::Evidence>,
    columns: Option<String>,
}

impl Contents {
    /// For a format that plans each node's way from time 0.
    fn of_plans(vehicles: Vec<Vehicle>) -> Self {
        Self { vehicles, span: None, evidence: None, columns: None }
    }
}

impl Reading<'_> {
    /// The time in the file at which the run ends.
    fn end(&self) -> f64 {
        self.window.start + self.duration
    }

    fn read(&self, source: impl Read) -> Result<Trace, Fault> {
        self.take(self.read_format(source)?).map_err(|problem| (None, problem))
    }

    fn take(&self, Contents { vehicles, span, evidence, columns }: Contents) -> Result<Trace, String> {
        let mut trace = Trace { start: self.window.start, span, columns, ..Trace::default() };
        for vehicle in vehicles {
            let name = vehicle.name.clone();
            match self.duration.is_finite() {
                true => match self.window.crop(vehicle, self.duration) {
                    Some(vehicle) => trace.vehicles.push(vehicle),
                    None => trace.absent.push(name),
                },
                false => trace.vehicles.push(vehicle),
            }
        }
        let is_over = span.is_some_and(|[_, last]| last < self.window.start);
        match Area::of(&trace.vehicles).filter(|_| !is_over) {
            _ if trace.vehicles.len() > MAX_NODES => Err(too_many_nodes()),
            Some(area) => self.convert_to_metres(trace, &area, evidence),
            None => Err(self.why_nobody(span)),
        }
    }

    fn read_format(&self, source: impl Read) -> Result<Contents, Fault> {
        let mut source = BufReader::new(source);
        let gzipped = source.fill_buf().map_err(unreadable)?.starts_with(&[0x1f, 0x8b]);
        let bytes: Box<dyn Read> =
            if gzipped { Box::new(MultiGzDecoder::new(source)) } else { Box::new(source) };
        let (mut text, mut head) = (decoded(bytes), Vec::new());
        text.by_ref().take(HEAD_BYTES).read_to_end(&mut head).map_err(unreadable)?;

        let start = String::from_utf8_lossy(&head).into_owned();
        let first = start.split(['\n', '\r']).map(content).find(|line| !line.is_empty()).unwrap_or_default();
        let text = BufReader::new(Cursor::new(head).chain(text));
        let is_numbers = first.starts_with(|c: char| c.is_ascii_digit() || ".-+".contains(c));
        if start.contains('\0') {
            Err((None, NOT_TEXT.into()))
        } else if first.starts_with('<') {
            fcd::read(text, self)
        } else if start.to_ascii_lowercase().contains("$node_") && !is_numbers {
            ns2::read(text, self)
        } else if let Some(header) = csv::Header::find(&start, self.window) {
            csv::read(text, &header.map_err(|problem| (None, problem))?, self)
        } else if !self.window.columns.is_empty() {
            let named =
                Vec::from_iter(self.window.columns.values().map(|name| format!("`{name}`"))).join(", ");
            Err((
                None,
                format!(
                    "no header has a time, a position and the columns {named}. The first line is `{first:.200}`"
                ),
            ))
        } else if first.is_empty() || (is_numbers && first.contains(char::is_whitespace)) {
            bonnmotion::read(text)
        } else {
            let problem = "this is not an ns-2, BonnMotion or SUMO movement file. A table needs a header that names \
                its columns, such as `time,id,x,y` in seconds and metres, or `time,id,lon,lat`. Give other names in \
                `columns`, beside `trace`";
            Err((None, problem.into()))
        }
    }

    fn convert_to_metres(
        &self,
        mut trace: Trace,
        area: &Area,
        evidence: Option<units::Evidence>,
    ) -> Result<Trace, String> {
        let is_metric_format = evidence.is_none();
        let evidence = evidence.unwrap_or_default();
        if self.window.units.unwrap_or_else(|| evidence.units(&trace.vehicles)) == Units::Metres {
            return Ok(trace);
        }
        let [width, height] = area.size();
        if is_metric_format {
            return Err(format!(
                "this format is in metres, but its nodes keep within {width:.3} by {height:.3}, as if in degrees. Give \
                 degrees as a table `time,id,lon,lat`, or else set `units` to `metres`"
            ));
        }
        let origin = evidence.first.unwrap_or(area.low);
        units::project_all(&mut trace.vehicles, origin)?;
        Ok(Trace { origin: Some(origin), ..trace })
    }

    fn why_nobody(&self, span: Option<[f64; 2]>) -> String {
        let Some([first, last]) = span else {
            return format!(
                "the file has no nodes{}",
                if self.window.only.is_some() { " of that kind" } else { "" }
            );
        };
        let until = if last.is_finite() && !self.stops_early {
            format!(" and ends at {last} s")
        } else {
            String::new()
        };
        format!(
            "no node is on during the run, which takes the file from {} s to {} s. The file's movement begins at \
             {first} s{until}: to begin there, set `start = \"{first}s\"` beside `trace`",
            self.window.start,
            self.end()
        )
    }
}

fn too_many_nodes() -> String {
    format!("over {MAX_NODES} nodes are in the run, which is the limit")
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
    Some(number(word, "a time")?)
        .filter(|&time| time >= 0.0)
        .ok_or_else(|| format!("the time {word} is negative"))
}

/// Seconds, or `[days:]hours:minutes:seconds` as SUMO writes with `--human-readable-time`.
fn clock(text: &str) -> Result<f64, String> {
    let parts = text.rsplitn(4, ':').zip([1.0, 60.0, 3600.0, 86_400.0]);
    let seconds = parts.map(|(part, unit)| Some(time(part).ok()? * unit)).sum::<Option<f64>>();
    // 8:05 could be hours and minutes, or minutes and seconds.
    seconds.filter(|_| text.matches(':').count() != 1).ok_or_else(|| {
        format!("a time must be like 12.5, 8:05:00 or, in a table, 2024-05-01 08:05:00, and not `{text:.40}`")
    })
}

/// Counts what a file holds against the limits.
#[derive(Default)]
struct Budget {
    waypoints: usize,
}

impl Budget {
    fn spend(&mut self, nodes: usize, waypoints: usize) -> Result<(), String> {
        self.waypoints += waypoints;
        if nodes > MAX_IDS {
            return Err(format!("the file has over {MAX_IDS} nodes, which is the limit"));
        }
        if self.waypoints > MAX_WAYPOINTS {
            return Err(format!("the run has over {MAX_WAYPOINTS} waypoints, which is the limit"));
        }
        Ok(())
    }
}
