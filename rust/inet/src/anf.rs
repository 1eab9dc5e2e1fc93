//! A study's charts as an analysis file for the IDE and for `opp_charttool`.

use crate::names::Configs;
use crate::xml;
use dymokit_study::metrics::metric_label;
use dymokit_study::questions::Chart;
use dymokit_study::study::Study;
use quick_xml::Writer;
use quick_xml::events::BytesCData;
use serde_json::{Value, json};
use std::io;

const SCRIPT: &str = r##"import matplotlib.pyplot as plt
from scipy import stats
from omnetpp.scave import chart, results, utils

props = chart.get_properties()
utils.preconfigure_plot(props)

scalars = results.get_scalars(f"module =~ *.meter AND name =~ {METRIC}", include_runattrs=True)
if scalars.empty:
    raise chart.ChartScriptError("No results yet: run the configurations of omnetpp.ini first.")
scalars = scalars[scalars.configname.isin(CONFIGS)]
scalars["x"] = scalars.configname.map(lambda name: CONFIGS[name][0])
scalars["protocol"] = scalars.configname.map(lambda name: CONFIGS[name][1])
places = list(dict.fromkeys(x for x, _ in CONFIGS.values()))
protocols = [p for p in dict.fromkeys(p for _, p in CONFIGS.values()) if p in set(scalars.protocol)]

for index, protocol in enumerate(protocols):
    seeds = scalars[scalars.protocol == protocol].groupby(["x", "seedset"]).value.mean().groupby("x")
    shown = [x for x in places if x in seeds.groups]
    margin = (seeds.sem() * stats.t.ppf(0.975, seeds.count() - 1)).fillna(0)
    shift = (index - (len(protocols) - 1) / 2) * 0.5 / len(protocols)
    plt.errorbar([places.index(x) + shift for x in shown], seeds.mean()[shown], margin[shown],
                 marker="os^Dv<>p"[index % 8], linestyle="-" if JOINED else "", capsize=3, label=protocol)

plt.xticks(range(len(places)), places)
plt.xlim(-0.5, len(places) - 0.5)
plt.yscale(SCALE)
plt.xlabel(XLABEL)
plt.ylabel(YLABEL + ", with 95% intervals")
plt.title(TITLE)
plt.grid(axis="y", alpha=0.3)
plt.legend()
plt.tight_layout()
utils.export_image_if_needed(props)
"##;

fn script(chart: &Chart, study: &Study) -> String {
    // JSON's strings and lists are Python's too. With `>` escaped, none can end the CDATA section,
    // and with `$` escaped, Matplotlib takes none for a formula.
    let literal = |value: Value| value.to_string().replace('>', "\\u003e").replace('$', r"\\$");
    let configs = Configs::of(study).arms_by_name().into_iter().filter_map(|(name, index)| {
        let arm = &study.arms[index];
        Some(format!(
            "    \"{name}\": {},\n",
            literal(json!([chart.place(&arm.labels)?, arm.labels.protocol]))
        ))
    });
    let texts = [
        ("TITLE", chart.title.as_str()),
        ("METRIC", &chart.metric),
        ("XLABEL", chart.x_title()),
        ("YLABEL", metric_label(&chart.metric)),
        ("SCALE", if chart.log { "log" } else { "linear" }),
    ];
    let texts = texts.map(|(name, text)| format!("{name} = {}\n", literal(json!(text)))).concat();
    let joined = if chart.is_sweep() { "True" } else { "False" };
    format!(
        "{texts}JOINED = {joined}\n# Each configuration's place on the x axis, and its protocol.\nCONFIGS = {{\n{}}}\n\n{SCRIPT}",
        configs.collect::<String>()
    )
}

fn write_charts(xml: &mut Writer<Vec<u8>>, study: &Study) -> io::Result<()> {
    for (id, chart) in (1..).zip(study.questions.charts_or_default()) {
        let element = xml.create_element("chart").with_attributes([
            ("id", &id.to_string()[..]),
            ("name", &chart.title),
            ("resultTypes", "scalar"),
            ("template", "generic_mpl"),
            ("type", "MATPLOTLIB"),
        ]);
        let script = BytesCData::new(script(&chart, study));
        element
            .write_inner_content(|xml| xml.create_element("script").write_cdata_content(script).map(drop))?;
    }
    Ok(())
}

pub fn anf(study: &Study) -> String {
    let inputs = |xml: &mut Writer<_>| {
        xml.create_element("input").with_attribute(("pattern", "results/*.sca")).write_empty().map(drop)
    };
    let parts = |xml: &mut Writer<_>| {
        xml.create_element("inputs").write_inner_content(inputs)?;
        xml.create_element("charts").write_inner_content(|xml| write_charts(xml, study)).map(drop)
    };
    xml::to_string(|xml| {
        xml.create_element("analysis").with_attribute(("version", "2")).write_inner_content(parts).map(drop)
    }) + "\n"
}
