//! The line of text that carries a model into a simulator: its name, and then numbers like `speed=10` or `speed=36km/h`.

use std::collections::BTreeMap;

pub struct Settings<'a> {
    pub name: &'a str,
    values: BTreeMap<&'a str, f64>,
}

impl<'a> Settings<'a> {
    pub fn read(text: &'a str) -> Result<Self, String> {
        let mut words = text.split_whitespace();
        let name = words.next().unwrap_or_default();
        let pair = |word: &'a str| {
            let (bare, scale) = word.strip_suffix("km/h").map_or((word, 1.0), |bare| (bare, 3.6));
            let pair =
                bare.split_once('=').and_then(|(key, value)| Some((key, value.parse::<f64>().ok()? / scale)));
            pair.ok_or(format!("`{word}` is not like speed=10"))
        };
        Ok(Self { name, values: words.map(pair).collect::<Result<_, _>>()? })
    }

    pub fn optional(&mut self, key: &str) -> Option<f64> {
        self.values.remove(key)
    }

    pub fn need(&mut self, key: &str) -> Result<f64, String> {
        self.optional(key).ok_or(format!("`{}` needs {key}=NUMBER", self.name))
    }

    /// `model`, unless there is a setting that it has not asked for.
    pub fn finish<T>(self, model: T) -> Result<T, String> {
        match self.values.keys().next() {
            Some(key) => Err(format!("`{}` has no setting `{key}`", self.name)),
            None => Ok(model),
        }
    }
}
