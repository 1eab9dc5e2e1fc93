//! TOML as a tree that remembers where each part was written, through merging and substitution.

use super::keys;
use super::source::{Fault, Parsed};
use crate::labels::same;
use dymokit_core::suggest::hint;
use indexmap::IndexMap;
use std::ops::{Range, RangeInclusive};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

#[derive(Clone, Debug)]
pub struct Item {
    span: Range<usize>,
    pub value: Value,
}

#[derive(Clone, Debug)]
pub enum Value {
    Flag(bool),
    Number(f64),
    Text(String),
    List(Vec<Item>),
    Table(Vec<Entry>),
}

#[derive(Clone, Debug)]
pub struct Entry {
    pub key: String,
    key_span: Range<usize>,
    pub item: Item,
}

impl Entry {
    pub fn fault(&self, problem: impl ToString) -> Fault {
        Fault { span: self.key_span.clone(), problem: problem.to_string() }
    }
}

impl Item {
    pub fn parse(text: &str) -> Parsed<Self> {
        let root = DeTable::parse(text).map_err(|error| Fault {
            span: error.span().unwrap_or(0..0),
            problem: syntax_help(error.message()),
        })?;
        Self::convert(Spanned::new(0..0, DeValue::Table(root.into_inner())))
    }

    fn convert(value: Spanned<DeValue>) -> Parsed<Self> {
        let span = value.span();
        let fault = |problem: &str| Fault { span: span.clone(), problem: problem.into() };
        let number = |number: Option<f64>| {
            number.filter(|n| n.is_finite()).map(Value::Number).ok_or(fault("this number is out of range"))
        };
        let value = match value.into_inner() {
            DeValue::Boolean(flag) => Value::Flag(flag),
            DeValue::Integer(n) => number(i64::from_str_radix(n.as_str(), n.radix()).ok().map(|n| n as f64))?,
            DeValue::Float(n) => number(n.as_str().parse().ok())?,
            DeValue::String(text) => Value::Text(text.into_owned()),
            DeValue::Datetime(_) => return Err(fault("a scenario has no dates: write a time like \"90s\"")),
            DeValue::Array(items) => {
                Value::List(items.into_iter().map(Self::convert).collect::<Parsed<_>>()?)
            }
            DeValue::Table(table) => {
                let entry = |(key, value): (Spanned<std::borrow::Cow<str>>, _)| {
                    Ok(Entry {
                        key_span: key.span(),
                        key: key.into_inner().into_owned(),
                        item: Self::convert(value)?,
                    })
                };
                Value::Table(table.into_iter().map(entry).collect::<Parsed<_>>()?)
            }
        };
        Ok(Self { span, value })
    }

    pub fn fault(&self, problem: impl ToString) -> Fault {
        Fault { span: self.span.clone(), problem: problem.to_string() }
    }

    /// A fault in the value of one of this table's keys.
    pub fn fault_at(&self, key: &str, problem: impl ToString) -> Fault {
        self.get(key).unwrap_or(self).fault(problem)
    }

    /// Tables merge key by key. Anything else is replaced.
    pub fn merge(&mut self, over: &Self) {
        let (Value::Table(entries), Value::Table(others)) = (&mut self.value, &over.value) else {
            return *self = over.clone();
        };
        for other in others {
            match entries.iter_mut().find(|entry| same(&entry.key, &other.key)) {
                Some(entry) => entry.item.merge(&other.item),
                None => entries.push(other.clone()),
            }
        }
    }

    pub fn retain(&mut self, keep: impl FnMut(&mut Entry) -> bool) {
        if let Value::Table(entries) = &mut self.value {
            entries.retain_mut(keep);
        }
    }

    /// Calls `visit` with each text like `"$speed"`, and the name in it.
    pub fn each_variable(&mut self, visit: &mut impl FnMut(&mut Self, &str) -> Parsed<()>) -> Parsed<()> {
        match &mut self.value {
            Value::Text(text) => {
                match text.strip_prefix('$').filter(|name| is_identifier(name)).map(str::to_owned) {
                    Some(name) => visit(self, &name),
                    None => Ok(()),
                }
            }
            Value::List(items) => items.iter_mut().try_for_each(|item| item.each_variable(visit)),
            Value::Table(entries) => entries.iter_mut().try_for_each(|entry| entry.item.each_variable(visit)),
            _ => Ok(()),
        }
    }

    pub fn substitute(&mut self, values: &IndexMap<&str, &Self>) -> Parsed<()> {
        self.each_variable(&mut |item, name| {
            let unknown = || {
                item.fault(format!(
                    "[sweep] and [define] have no `{name}`: {}",
                    hint(name, values.keys().copied())
                ))
            };
            *item = (*values.get(name).ok_or_else(unknown)?).clone();
            Ok(())
        })
    }

    pub fn entries(&self) -> Parsed<&[Entry]> {
        match &self.value {
            Value::Table(entries) => Ok(entries),
            _ => Err(self.fault("expected a table here")),
        }
    }

    /// Checks that it is a table with no keys but these.
    pub fn with_keys(&self, keys: &[&str]) -> Parsed<&Self> {
        let entries = self.entries()?;
        for (index, entry) in entries.iter().enumerate() {
            if !keys.iter().any(|key| same(key, &entry.key)) {
                return Err(entry.fault(format!(
                    "unknown key `{}`: {}",
                    entry.key,
                    hint(&entry.key, keys.iter().copied())
                )));
            }
            if entries[..index].iter().any(|earlier| same(&earlier.key, &entry.key)) {
                return Err(entry.fault(format!("`{}` is given twice", entry.key)));
            }
        }
        Ok(self)
    }

    /// The same, with the keys of these tables.
    pub fn with_keys_of(&self, tables: &[keys::Table]) -> Parsed<&Self> {
        self.with_keys(&keys::names(tables))
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        self.entries().ok()?.iter().find(|entry| same(&entry.key, key)).map(|entry| &entry.item)
    }

    /// Whether any table, at any depth, has one of these keys.
    pub fn has_key_within(&self, keys: &[&str]) -> bool {
        match &self.value {
            Value::List(items) => items.iter().any(|item| item.has_key_within(keys)),
            Value::Table(entries) => entries
                .iter()
                .any(|entry| keys.iter().any(|key| same(key, &entry.key)) || entry.item.has_key_within(keys)),
            _ => false,
        }
    }

    pub fn need(&self, key: &str) -> Parsed<&Self> {
        self.get(key).ok_or_else(|| self.fault(format!("`{key}` is missing")))
    }

    pub fn optional<'a, T>(
        &'a self,
        key: &str,
        read: impl FnOnce(&'a Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        self.get(key).map(read).transpose()
    }

    /// The items under a key: none if it is absent.
    pub fn all(&self, key: &str) -> &[Self] {
        self.get(key).map_or(&[], Self::list)
    }

    /// The entries of the table under a key: none if it is absent.
    pub fn table(&self, key: &str) -> Parsed<&[Entry]> {
        self.get(key).map_or(Ok(&[]), Self::entries)
    }

    /// One item counts as a list of one.
    pub fn list(&self) -> &[Self] {
        match &self.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    pub fn flag(&self) -> Parsed<bool> {
        match self.value {
            Value::Flag(flag) => Ok(flag),
            _ => Err(self.fault("expected true or false, without quotes")),
        }
    }

    pub fn number(&self) -> Parsed<f64> {
        match self.value {
            Value::Number(number) => Ok(number),
            _ => Err(self.fault("expected a number, without quotes")),
        }
    }

    pub fn count(&self, range: RangeInclusive<usize>) -> Parsed<usize> {
        let whole = self.number().ok().filter(|n| n.fract() == 0.0 && *n >= 0.0).map(|n| n as usize);
        whole.filter(|n| range.contains(n)).ok_or_else(|| {
            self.fault(format!("expected a whole number from {} to {}", range.start(), range.end()))
        })
    }

    /// A text, number or flag, as text on one line.
    pub fn label(&self) -> Parsed<String> {
        match &self.value {
            Value::Text(text) if text.trim().contains(char::is_control) => {
                Err(self.fault("this text must be on one line, with no control characters"))
            }
            Value::Text(text) => Ok(text.trim().to_owned()),
            Value::Number(number) => Ok(number.to_string()),
            Value::Flag(flag) => Ok(flag.to_string()),
            _ => Err(self.fault("expected a text in quotes")),
        }
    }

    /// Which of `names` it is.
    pub fn choice<'a>(&self, what: &str, names: impl IntoIterator<Item = &'a str> + Clone) -> Parsed<usize> {
        choose(what, &self.label()?, names).map_err(|problem| self.fault(problem))
    }

    pub fn word(&self, what: &str, words: &[&'static str]) -> Parsed<&'static str> {
        self.choice(what, words.iter().copied()).map(|index| words[index])
    }
}

/// The index of `typed` among `names`. An exact match comes before one in another case.
pub fn choose<'a>(
    what: &str,
    typed: &str,
    names: impl IntoIterator<Item = &'a str> + Clone,
) -> Result<usize, String> {
    let exact = names.clone().into_iter().position(|name| name == typed);
    let found = exact.or_else(|| names.clone().into_iter().position(|name| same(name, typed)));
    found.ok_or_else(|| format!("unknown {what} `{typed}`: {}", hint(typed, names)))
}

pub fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

fn syntax_help(message: &str) -> String {
    if message.contains("string values must be quoted")
        || message.contains("invalid float")
        || message.contains("invalid integer")
    {
        format!("{message}; a value with a unit goes in straight quotes, like \"30s\"")
    } else {
        message.to_owned()
    }
}
