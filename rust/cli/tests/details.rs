//! Results by flow, by node and by time, and the one interval that every file shows.

use crate::rig::{Desk, RADIO, Row, succeed};
use crate::site::site;

trials! {
    (both AODV): flows_nodes_and_intervals_add_up_to_their_run;
    (inet AODV): a_user_s_ini_has_them_too;
    (ns3): the_table_the_chart_and_their_data_have_one_interval;
}

/// Each column's sum over the rows of a run must be that run's figure.
#[track_caller]
fn assert_sums(desk: &Desk, file: &str, columns: &[&str]) {
    let parts = desk.rows(&format!("out/{file}.csv"));
    for run in desk.rows("out/runs.csv") {
        let is_own = |part: &&Row| ["protocol", "seed"].iter().all(|&key| part.0[key] == run.0[key]);
        for column in columns {
            let sum: f64 = parts.iter().filter(is_own).map(|part| part.number(column)).sum();
            assert!((sum - run.number(column)).abs() < 1e-6, "{column} in {file}: {sum} for {run:?}");
        }
    }
}

/// The flow from `x` gets nowhere, and the other's relay crashes at 3.05 s.
fn flows_nodes_and_intervals_add_up_to_their_run(sim: &str) {
    let desk = Desk::with(format!(
        "name = 'x'\nduration = '6s'\nsample = '1s'\nprotocols = ['dymo', '{sim}-aodv']\n{RADIO}\nenergy = {{}}\n\
         node = {{ name = 'x', at = [0, 900] }}\nevent = {{ at = '3.05s', node = '1', do = 'crash' }}\n\
         mobility = {{ model = 'grid', nodes = 3, columns = 3, spacing = '200m' }}\n\
         flow = [{{ from = '0', to = '2', size = 64, interval = '100ms', start = '1s', stop = '5s' }}, \
         {{ from = 'x', to = '2', size = 64, interval = '1s', start = '1s', stop = '5s' }}]\n\
         chart = [{{ title = 'Delays', metric = 'delay_ms', x = 'percentile' }}]"
    ));
    let run = desk.run(sim, "").remove(0);
    assert_sums(&desk, "flows", &["sent", "delivered", "duplicates"]);
    assert_sums(&desk, "nodes", &["sent", "delivered", "control_tx", "control_bytes", "energy_j"]);
    assert_sums(&desk, "timeline", &["sent", "delivered", "control_tx"]);
    assert_eq!(run.number("fairness"), 0.5);

    let column = |file: &str, name: &str, count| {
        Vec::from_iter(desk.rows(file).iter().take(count).map(|row| row.0[name].clone())).join(" ")
    };
    assert_eq!(column("out/flows.csv", "from", 2), "0 x");
    assert_eq!(column("out/nodes.csv", "node", 4), "x 0 1 2");
    assert_eq!(column("out/nodes.csv", "relayed", 4), "0 0 21 0");
    assert_eq!(column("out/timeline.csv", "delivered", 6), "0 10 10 1 0 0");
    let dropped: f64 = desk.rows("out/nodes.csv")[..4].iter().map(|row| row.number("dropped")).sum();
    assert_eq!(dropped, run.number("sent") - run.number("delivered") - run.number("in_flight"));
    assert!(
        desk.path("out/charts/Delays.svg").exists()
            && desk.path("out/charts/Delivery_over_time.svg").exists()
    );
}

fn a_user_s_ini_has_them_too() {
    let desk = site("*.dymokitMeter.sample = 2s\n");
    let words = "run omnetpp.ini --config Plain --protocol aodv --protocol inet-aodv --seeds 1 --out out";
    succeed(desk.command(words).env("XDG_CACHE_HOME", desk.path("cache")));
    assert_sums(&desk, "flows", &["sent", "delivered"]);
    ["nodes", "timeline"]
        .iter()
        .for_each(|file| assert_sums(&desk, file, &["sent", "delivered", "control_tx"]));
    assert!(
        desk.rows("out/nodes.csv")
            .iter()
            .any(|row| row.0["node"] == "host[1]" && row.number("relayed") == 100.0)
    );
}

/// Some seeds deliver everything, so the interval is cut at 100% and is skewed.
fn the_table_the_chart_and_their_data_have_one_interval() {
    let desk = Desk::with(format!(
        "name = 'x'\nduration = '8s'\nseeds = 4\nprotocols = ['dymo']\n{RADIO}\n\
         mobility = {{ model = 'random-waypoint', nodes = 10, field = [600, 600], speed = '20m/s' }}\n\
         flow = {{ count = 1, size = 64, interval = '100ms', start = '1s', stop = '7s' }}\n\
         chart = {{ title = 'Delivery', metric = 'pdr' }}"
    ));
    desk.run("ns3", "");
    let [mean, low, high] = desk.rows("out/table.csv")[0].numbers(["pdr", "pdr_low", "pdr_high"]);
    assert!(high == 1.0 && mean - low > high - mean, "{mean} from {low} to {high}");
    assert_eq!(desk.rows("out/charts/Delivery.csv")[0].numbers(["pdr", "low", "high"]), [mean, low, high]);
    let [mean, low, high] = [mean, low, high].map(dymokit_report::text::percent);
    let cell = format!("{mean} ({low} to {high})");
    assert!(desk.read("out/report.html").contains(&cell), "{cell}");
    assert!(desk.read("out/table.tex").contains(&cell.replace('%', "\\%")));
}
