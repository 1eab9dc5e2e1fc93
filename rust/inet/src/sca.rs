//! OMNeT++'s scalar result files, in its text format.

use dymokit_lab::text::{NOT_TEXT, decoded, each_line, unreadable};
use dymokit_study::error::BadInput;
use dymokit_study::results::Measured;
use indexmap::IndexMap;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

#[derive(Debug, Default)]
pub struct Run {
    pub attributes: IndexMap<String, String>,
    pub variables: IndexMap<String, String>,
    /// The ini's lines that applied, the most specific first.
    pub config: Vec<(String, String)>,
    /// The module, the name and the value of each `typename` and `protocol` parameter.
    pub parameters: Vec<[String; 3]>,
    /// A statistic's fields are here too, named like `delay:stats sum`.
    pub scalars: Vec<Scalar>,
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

    /// What a study's meter recorded, if that is complete.
    pub fn meter(&self) -> Option<Measured> {
        let mut measured = Measured::default();
        for Scalar { name, value, .. } in self.scalars.iter().filter(|scalar| scalar.module == "Study.meter")
        {
            match name.strip_prefix("route ") {
                Some(route) => measured.route = route.into(),
                None => _ = measured.metrics.insert(name.clone(), *value),
            }
        }
        measured.metrics.contains_key("events").then_some(measured)
    }
}

pub fn read(path: &Path) -> Result<Vec<Run>, BadInput> {
    let mut reader = Reader::default();
    let visit = |line: &str, is_cut| {
        if let Some(run) = reader.runs.last_mut().filter(|_| !line.trim_start().starts_with("run ")) {
            run.is_whole = line.trim().is_empty();
        }
        // A line that breaks off is no mistake: the run died while it wrote.
        reader
            .line(line)
            .or_else(|problem| if is_cut && !reader.runs.is_empty() { Ok(()) } else { Err(problem) })
    };
    let text = File::open(path).map(|file| BufReader::new(decoded(file))).map_err(unreadable);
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
            (["run", _], _) => {
                self.runs.push(Run::default());
                self.result = None;
            }
            (&["attr", key, value], Some(run)) => {
                if key == "iterationvars" {
                    run.variables.extend(unnamed_variables(value));
                }
                run.attributes.extend(self.result.is_none().then(|| (key.into(), value.into())));
            }
            (&["itervar", key, value], Some(run)) => _ = run.variables.insert(key.into(), unquoted(value)),
            (&["config" | "param", key, value], Some(run)) => run.config.push((key.into(), unquoted(value))),
            (&["par", module, name, value], Some(run)) => {
                let wanted = name == "typename" || name == "protocol";
                run.parameters.extend(wanted.then(|| [module.into(), name.into(), unquoted(value)]));
                self.result.get_or_insert_default();
            }
            (&["scalar", module, name, value], Some(run)) => {
                run.scalars.push(Scalar { module: module.into(), name: name.into(), value: number(value)? });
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
fn unquoted(value: &str) -> String {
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
