//! The times in a table: dates, times of day, and numbers in seconds or a smaller unit.

use super::clock;
use jiff::fmt::temporal::Pieces;
use jiff::tz::Offset;
use std::ops::Range;

/// The units of a time, each with how many of it make a second.
pub const TIME_UNITS: [(&str, f64); 4] = [("s", 1.0), ("ms", 1e3), ("us", 1e6), ("ns", 1e9)];
/// The Unix times that a log can have, in seconds: from 1989 to 2103.
pub(super) const UNIX: Range<f64> = 6e8..4.2e9;

const NAME_THE_UNIT: &str = "set `time_unit` beside `trace` to \"s\", \"ms\", \"us\" or \"ns\"";
/// In metres a second. A vehicle at 100 m/s seems this slow if milliseconds are taken for seconds.
const CREEPING: f64 = 0.1;

/// Reads the times of one table, which must all be of one kind.
#[derive(Default)]
pub(super) struct Times {
    /// How many of the numbers' unit make a second, if the user or the heading says so.
    stated: Option<f64>,
    /// The kind of the first time.
    kind: Option<Kind>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Date { has_zone: bool },
    TimeOfDay,
    Number { per_second: f64, is_unix: bool },
}

impl Times {
    pub fn new(stated: Option<f64>) -> Self {
        Self { stated, kind: None }
    }

    pub fn is_date(cell: &str) -> bool {
        cell.as_bytes().get(4) == Some(&b'-') && cell.bytes().take(4).all(|byte| byte.is_ascii_digit())
    }

    /// In seconds. A date becomes a Unix time.
    pub fn read(&mut self, cell: &str) -> Result<f64, String> {
        let (kind, seconds) = match cell.parse::<f64>() {
            Ok(number) if (0.0..1e20).contains(&number) => self.number(number)?,
            _ if Self::is_date(cell) => date(cell)?,
            _ => (Kind::TimeOfDay, clock(cell)?),
        };
        let is_plain =
            |kind| [Kind::TimeOfDay, Kind::Number { per_second: 1.0, is_unix: false }].contains(&kind);
        match *self.kind.get_or_insert(kind) {
            first if first == kind || (is_plain(first) && is_plain(kind)) => Ok(seconds),
            _ => Err(format!(
                "the time `{cell:.40}` differs in its unit or zone from the first row's: write all in one way"
            )),
        }
    }

    fn number(&self, number: f64) -> Result<(Kind, f64), String> {
        let fitting =
            TIME_UNITS.iter().map(|unit| unit.1).find(|per_second| UNIX.contains(&(number / per_second)));
        let per_second = self.stated.or(fitting).or((number < UNIX.start).then_some(1.0));
        let per_second = per_second.filter(|per_second| number / per_second <= 1e12);
        let per_second =
            per_second.ok_or(format!("the time {number} is no Unix time of our age: {NAME_THE_UNIT}"))?;
        let is_unix = self.stated.is_none() && fitting.is_some();
        Ok((Kind::Number { per_second, is_unix }, number / per_second))
    }

    /// For a table whose fastest node moves at this speed: an error if the times may be in a smaller unit than we took.
    pub fn check_speed(&self, fastest: f64) -> Result<(), String> {
        let is_guess =
            self.stated.is_none() && matches!(self.kind, Some(Kind::Number { is_unix: false, .. }));
        if is_guess && fastest > 0.0 && fastest < CREEPING {
            return Err(format!(
                "if the times are seconds, no node is faster than {fastest:.4} m/s, so they may be milliseconds: {NAME_THE_UNIT}"
            ));
        }
        Ok(())
    }

    /// What the times were read as, in words.
    pub fn describe(&self) -> &'static str {
        match self.kind {
            Some(Kind::Date { .. }) => "dates",
            Some(Kind::Number { per_second: 1e3, .. }) => "milliseconds",
            Some(Kind::Number { per_second: 1e6, .. }) => "microseconds",
            Some(Kind::Number { per_second: 1e9, .. }) => "nanoseconds",
            _ => "seconds",
        }
    }
}

/// One without a zone is taken as UTC.
fn date(cell: &str) -> Result<(Kind, f64), String> {
    let text = cell.replace(" UTC", "Z");
    let read = || {
        let pieces = Pieces::parse(&text).ok()?;
        let (time, zone) = (pieces.date().to_datetime(pieces.time()?), pieces.to_numeric_offset());
        let since_1970 = zone.unwrap_or(Offset::UTC).to_timestamp(time).ok()?.as_duration().as_secs_f64();
        (since_1970 >= 0.0).then_some((Kind::Date { has_zone: zone.is_some() }, since_1970))
    };
    read().ok_or(format!(
        "`{cell:.40}` is no date and time like 2024-05-01 08:00:03 or 2024-05-01T10:00:03+02:00"
    ))
}
