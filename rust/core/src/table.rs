//! Tables as plain text.

use std::io::Write;
use tabwriter::TabWriter;

/// The rows as lines of text, with the columns lined up.
pub fn aligned<Row: AsRef<[String]>>(rows: &[Row]) -> String {
    let mut writer = TabWriter::new(Vec::new()).minwidth(0);
    for row in rows {
        let cells = Vec::from_iter(row.as_ref().iter().map(|cell| cell.replace('\t', " ")));
        writeln!(writer, "{}\t", cells.join("\t")).expect("a vector has room");
    }
    let bytes = writer.into_inner().expect("a vector has room");
    String::from_utf8_lossy(&bytes).lines().map(|line| line.trim_end().to_owned() + "\n").collect()
}
