//! Patterns of traffic, random ends, and ns-2's traffic files.

use crate::rig::{Desk, RADIO, succeed};
use dymokit_lab::traffic::{Schedule, random_ends};
use std::time::Duration;

trials! {
    (both): a_flow_sends_by_its_pattern, each_seed_draws_its_own_ends, a_bulk_transfer_stops,
        a_cbrgen_file_gives_its_flows;
    (): wrong_traffic_is_refused;
}

/// Nodes 0 to 3 in a line, each in range of the next only.
fn line(rest: &str) -> Desk {
    Desk::with(format!(
        "name = 'x'\nduration = '12s'\nprotocols = ['oracle']\n{RADIO}\n\
         mobility = {{ model = 'grid', nodes = 4, columns = 4, spacing = '200m' }}\n{rest}"
    ))
}

fn a_flow_sends_by_its_pattern(sim: &str) {
    for (keys, pattern) in [
        ("pattern = 'poisson'", "poisson"),
        ("pattern = 'on-off', on = '1s', off = '500ms'", "on-off on=1 off=0.5"),
    ] {
        let flow = format!(
            "flow = {{ from = 0, to = 1, size = 64, interval = '50ms', start = '1s', stop = '11s', {keys} }}"
        );
        let sent = Vec::from_iter(line(&flow).run(sim, "--seeds 2").iter().map(|row| row.number("sent")));
        let expected = [1, 2].map(|seed| {
            let times = Schedule::new(pattern.parse().unwrap(), Duration::from_millis(50), seed, 0);
            times.take_while(|time| time.as_secs() < 10).count() as f64
        });
        assert!(sent == expected && sent[0] != sent[1], "{sent:?} {expected:?}");
    }
}

fn each_seed_draws_its_own_ends(sim: &str) {
    for (keys, source) in [("", None), ("from = 3,", Some(3))] {
        let desk =
            line(&format!("flow = {{ {keys} count = 1, pairs = 'random', size = 64, interval = '1s' }}"));
        let hops =
            Vec::from_iter(desk.run(sim, "--seeds 4").iter().map(|row| row.number("hops_mean") as usize));
        let ends = [1, 2, 3, 4].map(|seed| random_ends(seed, 0, 4, source).unwrap());
        assert_eq!(hops, ends.map(|[from, to]| from.abs_diff(to)));
        let said = succeed(&mut desk.command("explain out --seed 2"));
        let [from, to] = ends[1].map(|end| end.to_string());
        assert!(said.lines().any(|line| line.split_whitespace().take(3).eq(["0", &from, &to])), "{said}");
    }
}

fn a_bulk_transfer_stops(sim: &str) {
    let row = |stop: &str| {
        let flow = format!(
            "flow = {{ from = 0, to = 1, size = 512, transport = 'tcp', start = '1s', stop = '{stop}' }}"
        );
        line(&flow).run(sim, "").remove(0)
    };
    let (short, long) = (row("1.3s"), row("1.6s"));
    assert_eq!([short.number("pdr"), long.number("pdr")], [1.0; 2]);
    assert!((1.5..2.2).contains(&(long.number("sent") / short.number("sent"))), "{short:?} {long:?}");
}

const CONNECTIONS: &str = include_str!("../../fuzz/seeds/cbrgen");

fn a_cbrgen_file_gives_its_flows(sim: &str) {
    let desk = line("flow = { file = 'cbr', stop = '11s' }");
    desk.write("cbr", CONNECTIONS);
    let said = succeed(&mut desk.command(&format!("run . --out out --sim {sim}")));
    assert!(said.contains("2 of the 3 connections in cbr start before 11s"), "{said}");
    // Ten packets cross three hops, and five cross one.
    assert_eq!(desk.rows("out/runs.csv")[0].numbers(["delivered", "hops_mean"]), [15.0, 35.0 / 15.0]);
}

fn wrong_traffic_is_refused() {
    let flow = |keys: &str| format!("flow = {{ size = 64, interval = '1s', {keys} }}");
    let file = "flow.file = 'cbr'".to_owned();
    for (keys, connections, words) in [
        (flow("from = 0, to = 1, on = '1s'"), "", "this needs `pattern = \"on-off\"`"),
        (flow("from = 0, to = 1, pattern = 'on-off', on = '1s'"), "", "`off` is missing"),
        (flow("from = 0, to = 1, pairs = 'random'"), "", "`count` is missing"),
        (file.clone(), "$node_(0) set X_ 5", "cbr:1: `$node_(0)` has not been set"),
        (file.clone(), &CONNECTIONS.replace("$node_(3)", "$node_(7)"), "the run has no node named `7`"),
        (file.clone(), &CONNECTIONS.replace("0.25", "0,25"), "`0,25` is not a number"),
        (file, "", "it has no connections"),
    ] {
        let desk = line(&keys);
        desk.write("cbr", connections);
        let said = desk.refusal("run .");
        assert!(said.contains(words) && said.contains("study.toml:6"), "{said}");
    }
}
