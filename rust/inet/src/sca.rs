//! OMNeT++'s scalar result files, in its text format.

use dymokit_lab::meter::Details;
use dymokit_lab::text::{NOT_TEXT, check_name, decoded, each_line, unreadable};
use dymokit_study::error::BadInput;
use dymokit_study::results::Measured;
use indexmap::IndexMap;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

#[derive(Debug, Default)]
pub struct Run {
    pub id: String,
    pub attributes: IndexMap<String, String>,
    pub variables: IndexMap<String, String>,
    /// The ini's lines that applied, the most specific first.
    pub config: Vec<(String, String)>,
    /// The module, the name and the value of each parameter that says what a module is or where it sends.
    pub parameters: Vec<[String; 3]>,
    /// A statistic's fields are here too, named like `delay:stats sum`.
    pub scalars: Vec<Scalar>,
    /// The scalars of `cpp/inet/run/RunRecord.cc`, by their names after `dymokit:`. A run that crashed has some too.
    pub notes: IndexMap<String, f64>,
    /// What the meter has recorded by flow, by node and by time.
    details: Option<Details>,
    /// Whether a blank line follows its last result, as when OMNeT++ has written them all.
    is_whole: bool,
}

#[derive(Debug)]
pub struct Scalar {
    pub module: String,
    pub name: String,
    pub value: f64,
}

impl Run {
    pub fn attribute(&self, name: &str) -> &str {
        self.attributes.get(name).map_or("", String::as_str)
    }

    /// The value of the line with this key that applied.
    pub fn setting(&self, key: &str) -> Option<&str> {
        self.config.iter().find(|line| line.0 == key).map(|line| line.1.as_str())
    }

    /// What its meter recorded, if that is complete.
    pub fn meter(&self) -> Option<Measured> {
        let is_meter = |module: &str| module.ends_with(".meter") || module.ends_with(".dymokitMeter");
        let meter = self.scalars.iter().find(|scalar| scalar.name == "events" && is_meter(&scalar.module))?;
        let mut measured = Measured { details: self.details.clone(), ..Measured::default() };
        for Scalar { name, value, .. } in self.scalars.iter().filter(|scalar| scalar.module == meter.module) {
            match name.strip_prefix("route ") {
                Some(route) => measured.route = route.into(),
                None => _ = measured.metrics.insert(name.clone(), *value),
            }
        }
        Some(measured)
    }
}

/// Of a vector file, it reads only which run that is of.
pub fn read(path: &Path) -> Result<Vec<Run>, BadInput> {
    let (mut reader, mut is_past_heading) = (Reader::default(), false);
    let has_vectors = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("vec"));
    let visit = |line: &str, is_cut| {
        is_past_heading |= has_vectors && line.starts_with("vector ");
        if is_past_heading {
            return Ok(());
        }
        if let Some(run) = reader.runs.last_mut().filter(|_| !line.trim_start().starts_with("run ")) {
            run.is_whole = line.trim().is_empty();
        }
        // A line that breaks off is no mistake: the run died while it wrote.
        reader
            .line(line)
            .or_else(|problem| if is_cut && !reader.runs.is_empty() { Ok(()) } else { Err(problem) })
    };
    let text = File::open(path)
        .map(|file| BufReader::new(decoded(file.take(if has_vectors { 1 << 20 } else { u64::MAX }))))
        .map_err(unreadable);
    text.and_then(|text| each_line(text, visit)).map_err(|(line, problem)| {
        let line = line.map(|line| format!(":{line}")).unwrap_or_default();
        BadInput(format!("{}{line}: {problem}", path.display()))
    })?;
    reader.runs.iter_mut().filter(|run| !run.is_whole).for_each(|run| run.scalars.clear());
    Ok(reader.runs)
}

#[derive(Default)]
struct Reader {
    runs: Vec<Run>,
    /// The module and name that `field` lines belong to. Once there is one, `attr` lines do too.
    result: Option<[String; 2]>,
}

impl Reader {
    fn line(&mut self, line: &str) -> Result<(), String> {
        if line.starts_with("SQLite format") {
            return Err(
                "this is an SQLite file: convert it with `opp_scavetool export -F OmnetppScalarFile`".into(),
            );
        }
        if line.contains('\0') {
            return Err(NOT_TEXT.into());
        }
        let words = words(line)?;
        let words: Vec<_> = words.iter().map(String::as_str).collect();
        let number =
            |word: &str| word.parse::<f64>().map_err(|_| format!("`{word:.40}` is not a number like 12.5"));
        match (&words[..], self.runs.last_mut()) {
            ([] | ["version", "2" | "3"] | ["bin", _, _], _) => {}
            (&["run", id], _) => {
                self.runs.push(Run { id: id.into(), ..Run::default() });
                self.result = None;
            }
            (&["attr", "details", json], Some(run)) if run.notes.contains_key("details") => {
                let details = serde_json::from_str(json);
                run.details =
                    Some(details.map_err(|error| format!("the meter's details are damaged: {error}"))?);
            }
            (&["attr", key, value], Some(run)) => {
                if key == "iterationvars" {
                    run.variables.extend(unnamed_variables(value));
                }
                run.attributes.extend(self.result.is_none().then(|| (key.into(), value.into())));
            }
            (&["itervar", key, value], Some(run)) => {
                check_name(value)?;
                run.variables.insert(key.into(), unquoted(value));
            }
            (&["config" | "param", key, value], Some(run)) => run.config.push((key.into(), unquoted(value))),
            (&["par", module, name, value], Some(run)) => {
                let wanted = ["typename", "protocol", "destAddr", "destAddresses"].contains(&name);
                run.parameters.extend(wanted.then(|| [module.into(), name.into(), unquoted(value)]));
                self.result.get_or_insert_default();
            }
            (&["scalar", module, name, value], Some(run)) => {
                let value = number(value)?;
                match name.strip_prefix("dymokit:") {
                    Some(note) => _ = run.notes.insert(note.into(), value),
                    None => run.scalars.push(Scalar { module: module.into(), name: name.into(), value }),
                }
                self.result.get_or_insert_default();
            }
            (&["statistic", module, name], Some(_)) => self.result = Some([module.into(), name.into()]),
            (&["field", field, value], Some(run)) => {
                let [module, name] = self.result.clone().ok_or("a field stands before any statistic")?;
                run.scalars.push(Scalar { module, name: format!("{name} {field}"), value: number(value)? });
            }
            _ => {
                return Err(format!(
                    "`{:.60}` is not a line of an OMNeT++ scalar file, or is cut short",
                    line.trim()
                ));
            }
        }
        Ok(())
    }
}

/// The sweeps like `${100,250}`, from a text like `$0=100, $jitter=5`. OMNeT++ numbers them, and writes no `itervar`
/// line for them.
fn unnamed_variables(all: &str) -> impl Iterator<Item = (String, String)> {
    let pairs =
        all.strip_prefix('$').unwrap_or_default().split(", $").filter_map(|pair| pair.split_once('='));
    pairs.filter_map(|(name, value)| Some((format!("sweep{}", name.parse::<u32>().ok()?), unquoted(value))))
}

/// A string parameter is in quotes of its own, within those of the file.
pub fn unquoted(value: &str) -> String {
    value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(value).into()
}

fn words(line: &str) -> Result<Vec<String>, &'static str> {
    let (mut words, mut rest) = (Vec::new(), line.trim());
    while !(rest.is_empty() || words.is_empty() && rest.starts_with('#')) {
        let mut word = String::new();
        if let Some(quoted) = rest.strip_prefix('"') {
            let mut chars = quoted.chars();
            loop {
                match chars.next().ok_or("a quotation mark is not closed")? {
                    '"' => break,
                    '\\' => word.extend(chars.next().map(|c| if "ntr".contains(c) { ' ' } else { c })),
                    c => word.push(c),
                }
            }
            rest = chars.as_str();
        } else {
            let (bare, after) = rest.split_once([' ', '\t']).unwrap_or((rest, ""));
            (word, rest) = (bare.into(), after);
        }
        words.push(word);
        rest = rest.trim_start();
    }
    Ok(words)
}
