//! Tables and numbers as plain text.

pub use dymokit_core::table::aligned;

/// A table's cells, row by row.
pub type Rows = Vec<Vec<String>>;

/// A share as a percentage. It is never rounded to 100% or to 0%.
pub fn percent(share: f64) -> String {
    if share == 0.0 || share == 1.0 {
        format!("{}%", share * 100.0)
    } else {
        format!("{:.2}%", (share * 100.0).max(0.01).min(if share < 1.0 { 99.99 } else { f64::MAX }))
    }
}

/// Rising numbers, like `3, 7 to 9`. After twelve stretches the rest are left out.
pub fn ranges(numbers: impl IntoIterator<Item = u64>) -> String {
    let numbers = Vec::from_iter(numbers);
    let stretches =
        numbers.chunk_by(|a, b| a + 1 == *b).take(13).enumerate().map(|(index, stretch)| match stretch {
            _ if index == 12 => "...".to_owned(),
            [first, .., last] => format!("{first} to {last}"),
            _ => stretch[0].to_string(),
        });
    stretches.collect::<Vec<_>>().join(", ")
}

/// A number to three significant digits, and whole from 100 up.
pub fn rounded(value: f64) -> String {
    let decimals = if value == 0.0 || value.fract() == 0.0 {
        0.0
    } else {
        (2.0 - value.abs().log10().floor()).clamp(0.0, 6.0)
    };
    format!("{value:.*}", decimals as usize)
}

/// A time of the simulation, in seconds.
pub(crate) fn seconds(time: dymokit_core::Time) -> f64 {
    time.0 as f64 / 1e9
}
