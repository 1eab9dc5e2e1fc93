//! Reading `[[claim]]` and `[[chart]]`: what a study asks of its results.

use super::keys;
use super::quantity::parse_bit_rate;
use super::selectors::{Vocabulary, read_key, read_selector, read_value};
use super::source::Parsed;
use super::tree::{Item, Value};
use crate::delays;
use crate::labels::same;
use crate::metrics::{metric_names, statistic_names};
use crate::questions::{Bound, Chart, Claim, Comparison, Questions, Reference};

pub fn read_questions(root: &Item, words: &Vocabulary) -> Parsed<Questions> {
    let name = root.need("name")?.label()?;
    let prose = |item: &Item| {
        if let Value::Text(text) = &item.value { Ok(text.trim().to_owned()) } else { item.label() }
    };
    let capacity = root.optional("capacity", |item| {
        let swept = Vec::from_iter(
            words.keys().map(String::as_str).filter(|key| !["case", "protocol"].contains(key)),
        );
        let key = swept[item.choice("swept key", swept.iter().copied())?].to_owned();
        let rates = words[&key].iter().try_for_each(|value| parse_bit_rate(value).map(drop));
        rates
            .map_err(|problem| item.fault(format!("the values of `{key}` must be rates: {problem}")))
            .map(|()| key)
    })?;
    let metric = |item: &Item| match capacity {
        Some(_) if item.label()? == crate::metrics::CAPACITY => Ok(crate::metrics::CAPACITY.into()),
        _ => read_metric(item),
    };
    Ok(Questions {
        title: root.optional("title", Item::label)?.unwrap_or(name.clone()),
        name,
        about: root.optional("about", prose)?.unwrap_or_default(),
        table: root.all("table").iter().map(read_metric).collect::<Parsed<_>>()?,
        claims: root
            .all("claim")
            .iter()
            .map(|item| read_claim(item, words, &metric))
            .collect::<Parsed<_>>()?,
        charts: root
            .all("chart")
            .iter()
            .map(|item| read_chart(item, words, &metric))
            .collect::<Parsed<_>>()?,
        capacity,
    })
}

fn read_metric(item: &Item) -> Parsed<String> {
    let names: Vec<_> = metric_names().map(String::from).chain(statistic_names()).collect();
    item.choice("metric", names.iter().map(String::as_str)).map(|index| names[index].clone())
}

type ReadMetric<'a> = &'a dyn Fn(&Item) -> Parsed<String>;

fn read_claim(item: &Item, words: &Vocabulary, read_metric: ReadMetric) -> Parsed<Claim> {
    item.with_keys_of(&[keys::CLAIM])?;
    let selector = |key| item.optional(key, |selector| read_selector(selector, words));
    let bound = |strict: &str, loose: &str| {
        let value = item.optional(strict, Item::number)?.or(item.optional(loose, Item::number)?);
        Ok(value.map(|value| Bound { value, strict: item.get(strict).is_some() }))
    };
    let route = item.optional("route", Item::label)?;
    let (mut low, high) = (bound("above", "at_least")?, bound("below", "at_most")?);
    if route.is_some() {
        low = low.or(Some(Bound { value: 1.0, strict: false }));
    }
    if low.is_none() && high.is_none() {
        return Err(item.fault("a claim needs a bound: `above`, `at_least`, `below` or `at_most`"));
    }
    let difference = item.optional("compare", |word| word.word("comparison", &["ratio", "difference"]))?
        == Some("difference");
    let claim = Claim {
        text: item.need("text")?.label()?,
        paper: item.optional("paper", Item::label)?.unwrap_or_default(),
        metric: if route.is_some() { String::new() } else { read_metric(item.need("metric")?)? },
        route,
        of: read_selector(item.need("of")?, words)?,
        against: selector("against")?,
        minus: selector("minus")?,
        each: item.all("each").iter().map(|key| read_key(key, words)).collect::<Parsed<_>>()?,
        compare: if difference { Comparison::Difference } else { Comparison::Ratio },
        shared: item.optional("shared", Item::flag)?.unwrap_or(false),
        low,
        high,
    };
    let compares_delays =
        delays::METRICS.contains(&claim.metric.as_str()) && claim.against.is_some() && claim.minus.is_none();
    if claim.shared && !compares_delays {
        return Err(item.need("shared")?.fault(
            "`shared` compares the `delay_mean_ms` or `delay_p95_ms` of `of` and `against`, and takes no `minus`",
        ));
    }
    Ok(claim)
}

fn read_chart(item: &Item, words: &Vocabulary, read_metric: ReadMetric) -> Parsed<Chart> {
    item.with_keys_of(&[keys::CHART])?;
    let typed = item.optional("x", Item::label)?.filter(|typed| !words.keys().any(|key| same(key, typed)));
    let view = crate::metrics::AXES
        .iter()
        .map(|axis| axis.0)
        .find(|axis| typed.as_ref().is_some_and(|typed| same(typed, axis)));
    let x =
        if view.is_some() { view.map(String::from) } else { item.optional("x", |key| read_key(key, words))? };
    if let Some(paper) = item.get("paper").filter(|_| view.is_some()) {
        return Err(paper.fault("the paper's numbers need a swept key or the case along the x axis"));
    }
    let metric = match view.and_then(crate::metrics::metrics_along) {
        None => read_metric(item.need("metric")?)?,
        Some(own) => {
            let statistics = if view == Some("group") { statistic_names() } else { Vec::new() };
            let names = Vec::from_iter(own.iter().copied().chain(statistics.iter().map(String::as_str)));
            names[item.need("metric")?.choice("metric along this axis", names.iter().copied())?].into()
        }
    };
    let reference = |row: &Item| {
        let at = read_value(
            row.with_keys(&["x", "protocol", "value"])?.need("x")?,
            x.as_deref().unwrap_or("case"),
            words,
        )?;
        Ok(Reference {
            x: at,
            protocol: read_value(row.need("protocol")?, "protocol", words)?,
            value: row.need("value")?.number()?,
        })
    };
    Ok(Chart {
        title: item.need("title")?.label()?,
        metric,
        is_view: view.is_some(),
        of: item.optional("of", |selector| read_selector(selector, words))?.unwrap_or_default(),
        paper: item.all("paper").iter().map(reference).collect::<Parsed<_>>()?,
        log: item.optional("log", Item::flag)?.unwrap_or(false),
        x_label: item.optional("x_label", Item::label)?,
        x,
    })
}
