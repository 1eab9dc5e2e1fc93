//! The runs of a configuration, as OMNeT++ lists them with `-q runconfig`. So no ini is parsed here.

use crate::sca::unquoted;
use indexmap::IndexMap;

pub struct Listed {
    pub repetition: u32,
    /// The other iteration variables. One without a name is `sweep0`, `sweep1` and so on.
    pub variables: IndexMap<String, String>,
    /// The command line's and the ini's, with the variables filled in. Of two with one key, the first counts.
    pub lines: Vec<(String, String)>,
}

impl Listed {
    /// Each value that a key has, as it stands there.
    pub fn values(&self, key: &str) -> impl Iterator<Item = &str> {
        self.lines.iter().filter(move |line| line.0 == key).map(|line| line.1.as_str())
    }
}

pub fn read(printed: &str) -> Vec<Listed> {
    let mut runs = Vec::<Listed>::new();
    for line in printed.lines() {
        let heading = line.strip_prefix("Run ").and_then(|rest| rest.split_once(": $"));
        let entry = line
            .strip_prefix('\t')
            .and_then(|line| line.split_once(" = "))
            .filter(|(key, _)| !key.contains(char::is_whitespace));
        match (heading, entry, runs.last_mut()) {
            (Some((_, all)), ..) => {
                let pairs = all.split(", $").filter_map(|pair| pair.split_once('='));
                let name = |name: &str| {
                    if name.parse::<u32>().is_ok() { format!("sweep{name}") } else { name.into() }
                };
                let mut variables: IndexMap<_, _> =
                    pairs.map(|(key, value)| (name(key), unquoted(value))).collect();
                let repetition =
                    variables.shift_remove("repetition").and_then(|text| text.parse().ok()).unwrap_or(0);
                runs.push(Listed { repetition, variables, lines: Vec::new() });
            }
            (_, Some((key, value)), Some(run)) => run.lines.push((key.into(), value.into())),
            (_, None, Some(run)) => run.lines.last_mut().into_iter().for_each(|last| last.1 += line),
            _ => {}
        }
    }
    runs
}
