//! `report.html`: one file that needs nothing else.

use crate::error::Result;
use crate::leaders::leaders;
use crate::remarks::{failures, remarks, route_tables};
use crate::table::{self, Findings};
use crate::text::Rows;
use dymokit_study::results::Results;
use minijinja::Environment;
use minijinja::value::Serde;
use serde_json::json;

#[derive(serde::Serialize)]
pub struct Picture {
    pub name: String,
    pub svg: String,
    pub csv: String,
}

/// A table, with the files that it can be saved as.
#[derive(serde::Serialize)]
pub struct Sheet {
    pub name: &'static str,
    pub rows: Rows,
    pub csv: String,
    pub latex: String,
}

pub fn page(results: &Results, findings: &Findings, charts: &[Picture], tables: &[Sheet]) -> Result<String> {
    let mut templates = Environment::new();
    // The name's ending turns escaping on.
    templates.add_template("page.html", include_str!("page.html"))?;
    let content = json!({
        "title": results.questions.title,
        "about": results.questions.about,
        "simulator": results.simulator_version,
        "version": results.version,
        "command": results.command,
        "runs": results.runs().count(),
        "failures": failures(results),
        "failed": results.failures().count(),
        "remarks": remarks(results),
        "claims": table::claims(findings),
        "charts": charts,
        "has_paper": results.questions.charts.iter().any(|chart| !chart.paper.is_empty()),
        "tables": tables,
        "leaders": leaders(results),
        "routes": route_tables(results),
        "scenario": results.origin.as_ref().map(|origin| &origin.text),
        "setups": results.series.iter().map(|series| [series.labels.name(), crate::text::ranges(series.seeded().map(|run| run.0.into())), series.setup.clone()]).collect::<Vec<_>>(),
    });
    Ok(templates.get_template("page.html")?.render(Serde(content))?)
}
