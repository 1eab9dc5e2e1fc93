//! A comment with a hash of the rest of a generated file, by which a file that someone has edited is known.

use dymokit_runner::Result;
use dymokit_study::error::BadInput;
use dymokit_study::files;
use std::fs;
use std::path::Path;

#[derive(Clone, Copy)]
pub enum Stamp {
    /// The first line.
    Ini,
    /// The last line. The IDE takes the first node of an .anf file for its root, and refuses comments inside.
    Xml,
}

impl Stamp {
    /// `origin` is like ` from "study.toml"`, or empty.
    pub fn write_unless_edited(self, path: &Path, origin: &str, body: &str, force: bool) -> Result<()> {
        if !force && fs::read(path).is_ok_and(|old| is_edited(&String::from_utf8_lossy(&old))) {
            return Err(BadInput(format!(
                "{} has edits that would be lost: move it, choose another --out, or export with --force",
                path.display()
            ))
            .into());
        }
        // An XML comment may not hold two hyphens in a row.
        let origin = origin.split('-').filter(|part| !part.is_empty()).collect::<Vec<_>>().join("-");
        let words = format!("Written by dymokit{origin} {}", hash(body));
        let text = match self {
            Self::Ini => format!("# {words}\n{body}"),
            Self::Xml => format!("{body}<!-- {words} -->\n"),
        };
        Ok(files::write_atomically(path, text)?)
    }
}

fn hash(body: &str) -> String {
    format!("({:.12})", files::hash(body))
}

/// The stamp may be on either line, as dymokit 0.1.0 put it first in every file.
fn is_edited(text: &str) -> bool {
    let text = text.replace("\r\n", "\n");
    let first = text.split_once('\n');
    let last = text.rfind("<!-- Written by").map(|start| (&text[start..], &text[..start]));
    let last = last.filter(|(stamp, _)| stamp.trim_end().lines().count() == 1);
    !first.into_iter().chain(last).any(|(stamp, body)| stamp.contains(&hash(body)))
}
