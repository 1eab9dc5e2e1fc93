//! Running the command, and reading what it wrote.

use snapbox::assert::Action;
use snapbox::data::DataFormat;
use snapbox::{Assert, Data};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output};
use tempfile::TempDir;

pub const RADIO: &str = r#"radio.a = { standard = "802.11a", bitrate = "54Mbps", range = "250m" }"#;

pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Whether a variable is switched on. `0` and nothing mean off.
pub fn is_set(variable: &str) -> bool {
    std::env::var_os(variable).is_some_and(|value| !value.is_empty() && value != "0")
}

/// The lines of a simulator's output that are dymokit's warnings.
pub fn warnings(printed: &str) -> String {
    printed
        .lines()
        .filter(|line| line.contains("dymokit: warning: "))
        .map(|line| format!("{line}\n"))
        .collect()
}

pub fn text(output: &Output) -> String {
    String::from_utf8_lossy(&[&output.stdout[..], &output.stderr].concat()).into_owned()
}

/// Gives all that it printed, and panics unless it succeeds.
#[track_caller]
pub fn succeed(command: &mut Command) -> String {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?}\n{}", text(&output));
    text(&output)
}

#[track_caller]
pub fn wait_for(what: &str, mut holds: impl FnMut() -> bool) {
    for _ in 0..6000 {
        if holds() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    panic!("gave up waiting until {what}");
}

/// It is killed when the test ends, however that is.
pub struct Background(pub Child);

impl Drop for Background {
    fn drop(&mut self) {
        self.0.kill().and(self.0.wait()).ok();
    }
}

/// The file must hold `expected`. With `DYMOKIT_BLESS=1`, it is written anew.
#[track_caller]
pub fn recorded(path: &str, expected: &str) {
    let action = if is_set("DYMOKIT_BLESS") { Action::Overwrite } else { Action::Verify };
    let file = Data::read_from(&checkout(path), Some(DataFormat::Text)).raw();
    Assert::new().action(action).eq(expected, file);
}

/// `[[node]]` tables, from names and places.
pub fn nodes(places: &[(&str, i32, i32)]) -> String {
    places.iter().map(|(name, x, y)| format!("[[node]]\nname = \"{name}\"\nat = [{x}, {y}]\n")).collect()
}

/// A folder to run the command in.
pub struct Desk(TempDir);

#[derive(PartialEq)]
pub struct Row(pub BTreeMap<String, String>);

impl std::fmt::Debug for Row {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0
            .iter()
            .filter(|(_, value)| !value.is_empty() && *value != "0")
            .try_for_each(|(key, value)| write!(f, "{key}={value:.8} "))
    }
}

impl Row {
    #[track_caller]
    pub fn number(&self, column: &str) -> f64 {
        self.0[column].parse().unwrap_or_else(|_| panic!("{column} is no number in {self:?}"))
    }

    #[track_caller]
    pub fn numbers<const N: usize>(&self, columns: [&str; N]) -> [f64; N] {
        columns.map(|column| self.number(column))
    }

    #[track_caller]
    pub fn assert_every_packet_is_accounted_for(&self) {
        let drops: f64 =
            self.0.keys().filter(|key| key.starts_with("drop_")).map(|key| self.number(key)).sum();
        assert_eq!(
            self.number("sent"),
            self.number("delivered") + drops + self.number("in_flight"),
            "{self:?}"
        );
        assert_eq!(self.number("drop_unexplained"), 0.0, "{self:?}");
    }
}

impl Desk {
    /// Its name has a space and an accent, as people's folders do.
    pub fn new() -> Self {
        Self(TempDir::with_prefix("étude 1 ").unwrap())
    }

    pub fn with(scenario: impl AsRef<[u8]>) -> Self {
        let desk = Self::new();
        desk.write("study.toml", scenario);
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, words: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_dymokit"));
        command.current_dir(self.0.path()).args(words.split_whitespace());
        command
    }

    /// With `dymokit new`'s scenario: A sends to C through B, which crashes at 10.05 s, and D takes over.
    pub fn with_template() -> Self {
        let desk = Self::new();
        succeed(&mut desk.command("new study.toml"));
        desk
    }

    /// What it says when it refuses these words as bad input.
    #[track_caller]
    pub fn refusal(&self, words: &str) -> String {
        let output = self.command(words).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{}", text(&output));
        text(&output)
    }

    pub fn finished_runs(&self) -> usize {
        let files = fs::read_dir(self.path("out/runs")).into_iter().flatten().flatten();
        files.filter(|entry| entry.path().extension().is_some_and(|end| end == "json")).count()
    }

    /// Runs `study.toml` into `out`, and gives the rows of runs.csv.
    #[track_caller]
    pub fn run(&self, sim: &str, more: &str) -> Vec<Row> {
        succeed(&mut self.command(&format!("run study.toml --out out --sim {sim} {more}")));
        self.rows("out/runs.csv")
    }

    pub fn rows(&self, name: &str) -> Vec<Row> {
        rows_of(&self.path(name))
    }

    pub fn results(&self) -> serde_json::Value {
        serde_json::from_str(&self.read("out/results.json")).unwrap()
    }
}

pub fn rows_of(file: &Path) -> Vec<Row> {
    csv::Reader::from_path(file).unwrap().deserialize().map(|row| Row(row.unwrap())).collect()
}

pub fn without_costs(mut rows: Vec<Row>) -> Vec<Row> {
    rows.iter_mut().for_each(|row| row.0.retain(|column, _| column != "cpu_s" && column != "peak_rss_mb"));
    rows
}
