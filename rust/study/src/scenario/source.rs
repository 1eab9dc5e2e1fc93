//! A scenario's text, and errors that point into it.

use crate::error::BadInput;
use crate::files;
use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

const MAX_BYTES: u64 = 4 << 20;

/// Something wrong at a place in the text.
#[derive(Debug, thiserror::Error)]
#[error("{problem}")]
pub struct Fault {
    pub span: Range<usize>,
    pub problem: String,
}

pub type Parsed<T> = Result<T, Fault>;

/// The text of a scenario file.
pub struct Source {
    /// The file, for errors and for finding the movement files that it names.
    pub path: PathBuf,
    /// The text, decoded.
    pub text: String,
}

impl Source {
    /// Reads a file, or a folder's `study.toml`.
    pub fn read(path: &Path) -> Result<Self, BadInput> {
        let path = if path.is_dir() { path.join("study.toml") } else { path.to_owned() };
        let mut bytes = Vec::new();
        let read =
            std::fs::File::open(&path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes));
        read.map_err(|error| BadInput(format!("cannot read {}: {error}", path.display())))?;
        Self::decode(path, &bytes)
    }

    /// Decodes a file's bytes, which may be UTF-8 or UTF-16.
    pub fn decode(path: PathBuf, bytes: &[u8]) -> Result<Self, BadInput> {
        if bytes.len() as u64 > MAX_BYTES {
            return Err(BadInput(format!(
                "{} is over 4 MiB, the limit for a scenario; movement belongs in a file of its own",
                path.display()
            )));
        }
        // A byte-order mark overrides the encoding.
        let (text, _, damaged) = encoding_rs::UTF_8.decode(bytes);
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        if let Some(at) = text.find(|c| c == '\0' || (damaged && c == char::REPLACEMENT_CHARACTER)) {
            let line = text[..at].matches('\n').count() + 1;
            return Err(BadInput(format!(
                "{}:{line}: this is neither UTF-8 nor UTF-16 with a byte-order mark; save the file as UTF-8",
                path.display()
            )));
        }
        Ok(Self { path, text })
    }

    /// The folder that the scenario's relative paths start from.
    pub fn folder(&self) -> &Path {
        self.path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    pub(super) fn warn(&self, Fault { span, problem }: &Fault) -> String {
        let line = self.text[..self.text.floor_char_boundary(span.start)].matches('\n').count() + 1;
        format!("Warning: line {line} of the scenario: {problem}.")
    }

    pub(super) fn explain(&self, Fault { span, problem }: Fault) -> BadInput {
        // A table's span may be many lines long; the first says where.
        let start = self.text.floor_char_boundary(span.start);
        let end = self.text[start..]
            .find('\n')
            .map_or(self.text.len(), |length| start + length)
            .min(span.end)
            .max(start);
        let path = self.path.display().to_string();
        let snippet = Snippet::source(&self.text)
            .path(&path)
            .annotation(AnnotationKind::Primary.span(start..self.text.floor_char_boundary(end)));
        BadInput(Renderer::plain().render(&[Level::ERROR.no_name().primary_title(&problem).element(snippet)]))
    }
}

/// A commented scenario to start from. It is named after `file`, where it will be written.
pub fn template(file: &Path) -> String {
    let name = files::plain_name(&file.file_stem().unwrap_or_default().to_string_lossy());
    include_str!("template.toml").replacen("NAME", if name.is_empty() { "mine" } else { &name }, 1)
}
