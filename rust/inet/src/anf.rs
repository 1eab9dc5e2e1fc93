//! A study's charts as an analysis file for the IDE and for `opp_charttool`.

use crate::ini::Plan;
use crate::xml;
use dymokit_study::metrics::{heading, range_of};
use dymokit_study::questions::Chart;
use indexmap::IndexSet;
use quick_xml::Writer;
use quick_xml::events::BytesCData;
use serde_json::json;
use std::io;

fn script(chart: &Chart, plan: &Plan) -> String {
    let shown = plan.sections.iter().flat_map(|section| {
        section.arms.iter().filter_map(|arm| Some((section.name.as_str(), chart.place(&arm.labels)?)))
    });
    let (configs, places): (IndexSet<_>, IndexSet<_>) = shown.unzip();
    let lines = |place: String| if chart.x.is_some() { place } else { place.replace(' ', "\n") };
    // Matplotlib takes what stands between two `$` for a formula.
    let plain = |text: &str| text.replace('$', r"\$");
    let [least, most] = range_of(&chart.metric).map(|end| end.clamp(f64::MIN, f64::MAX));
    let described = json!({
        "title": plain(&chart.title),
        "metric": chart.metric,
        "of": chart.of,
        "x": chart.x,
        "x_label": plain(chart.x_title()),
        "y_label": heading(&chart.metric),
        "log": chart.log,
        "joined": chart.is_sweep(),
        "least": least,
        "most": most,
        "paper": chart.paper,
        "places": Vec::from_iter(places.into_iter().map(lines)),
        "configs": Vec::from_iter(configs).join(" or "),
    });
    // With these escaped, no text can end the Python string or the CDATA section.
    let literal = |value: serde_json::Result<String>| {
        format!(
            "loads(r'''{}''')",
            value.unwrap_or_default().replace('>', "\\u003e").replace('\'', "\\u0027")
        )
    };
    let [chart, study] =
        [serde_json::to_string(&described), serde_json::to_string(&plan.variables)].map(literal);
    include_str!("anf.py").replacen("loads(\"study\")", &study, 1).replacen("loads(\"chart\")", &chart, 1)
}

fn write_charts(xml: &mut Writer<Vec<u8>>, plan: &Plan) -> io::Result<()> {
    let is_of_scalars = |chart: &Chart| !chart.is_view && chart.metric != dymokit_study::metrics::CAPACITY;
    for (id, chart) in (1..).zip(plan.questions.charts_or_default().into_iter().filter(is_of_scalars)) {
        let element = xml.create_element("chart").with_attributes([
            ("id", &id.to_string()[..]),
            ("name", &chart.title),
            ("resultTypes", "scalar"),
            ("template", "generic_mpl"),
            ("type", "MATPLOTLIB"),
        ]);
        let script = BytesCData::new(script(&chart, plan));
        element
            .write_inner_content(|xml| xml.create_element("script").write_cdata_content(script).map(drop))?;
    }
    Ok(())
}

pub fn anf(plan: &Plan) -> String {
    let inputs = |xml: &mut Writer<_>| {
        xml.create_element("input").with_attribute(("pattern", "results/*.sca")).write_empty().map(drop)
    };
    let parts = |xml: &mut Writer<_>| {
        xml.create_element("inputs").write_inner_content(inputs)?;
        xml.create_element("charts").write_inner_content(|xml| write_charts(xml, plan)).map(drop)
    };
    xml::to_string(|xml| {
        xml.create_element("analysis").with_attribute(("version", "2")).write_inner_content(parts).map(drop)
    }) + "\n"
}
