//! Nodes that misbehave, groups of nodes, and the worked examples of extensions.

use crate::rig::{Desk, RADIO, succeed};

trials! {
    (both): a_misbehaving_relay_s_drops_are_counted_and_explained;
    (ns3 python3): each_worked_example_beats_its_baseline;
    (): a_share_of_the_nodes_gets_its_protocol, a_wrong_group_is_refused;
}

/// Node 0 sends 40 packets to node 3, along a line. The node `x` hears only node 0.
fn line(protocols: &str, more: &str) -> Desk {
    Desk::with(format!(
        "name = 'line'\nduration = '20s'\nprotocols = [{protocols}]\n{RADIO}\nnode = {{ name = 'x', at = [-100, 0] }}\n\
         mobility = {{ model = 'grid', nodes = 4, columns = 4, spacing = '200m' }}\n\
         flow = {{ from = '0', to = '3', size = 64, interval = '100ms', start = '1s', stop = '5s' }}\n{more}"
    ))
}

fn a_misbehaving_relay_s_drops_are_counted_and_explained(sim: &str) {
    let case = |name, node| {
        format!("[[case]]\nname = '{name}'\ngroup = {{ nodes = '{node}', protocol = '+{name}' }}\n")
    };
    let desk = line(
        "'dymo', 'aodv'",
        &[case("blackhole", "x"), case("grayhole", "2"), case("selfish", "2")].concat(),
    );
    for row in desk.run(sim, "") {
        let [delivered, dropped] = row.numbers(["delivered", "drop_extension"]);
        match row.0["case"].as_str() {
            "blackhole" => assert_eq!([delivered, dropped], [0.0, 40.0], "{row:?}"),
            "grayhole" => assert!(delivered + dropped == 40.0 && (10.0..30.0).contains(&dropped), "{row:?}"),
            _ => assert_eq!([delivered, dropped], [0.0, 0.0], "{row:?}"),
        }
        row.assert_every_packet_is_accounted_for();
    }
    let said = succeed(&mut desk.command("explain out --case blackhole"));
    assert!(
        said.lines()
            .any(|line| line.contains(" x ") && line.contains("an extension of this node dropped it")),
        "{said}"
    );
}

/// The recorded runs judge their claims. This only shows that they still build and work.
fn each_worked_example_beats_its_baseline() {
    for (study, options, metric) in [
        ("watchdog", "--quick --case attacked", "pdr"),
        ("energy-cost", "--quick", "lifetime_s"),
        ("q-learning", "--protocol in-turn --protocol dymo+multipath+q-learning", "pdr"),
    ] {
        let desk = Desk::new();
        succeed(&mut desk.command(&format!("run {study} {options} --seeds 1 --sim ns3 --out out")));
        let rows = desk.rows("out/runs.csv");
        let [.., baseline, ours] = &rows[..] else { panic!("{rows:?}") };
        assert!(ours.number(metric) > 1.1 * baseline.number(metric), "{baseline:?}\n{ours:?}");
    }
}

fn a_share_of_the_nodes_gets_its_protocol() {
    let desk = line("'aodv'", "group = { share = '40%', protocol = '+selfish' }");
    let said = succeed(&mut desk.command("export ."));
    assert!(said.contains("A group of 2 of the 5 nodes has `+selfish`: x, 2."), "{said}");
    let ini = desk.read("omnetpp.ini");
    assert!(ini.contains("*.node[3].routing.protocol = \"aodv+selfish\""), "{ini}");
}

fn a_wrong_group_is_refused() {
    for (protocol, keys, words) in [
        ("dymo", "share = '90%', protocol = '+selfish'", "only 3 are in no flow"),
        ("dymo", "share = '1%', protocol = '+selfish'", "rounds to no node"),
        ("dymo", "share = 10, protocol = '+selfish'", "write it like"),
        ("dymo", "nodes = 'x', protocol = 'selfish'", "write `+selfish`"),
        ("dymo", "protocol = '+selfish'", "either `share` or `nodes`"),
        ("dymo", "nodes = 'x'", "a `protocol` or `parameters`"),
        ("dymo", "nodes = 'x', protocol = '+blakhole'", "did you mean `blackhole`"),
        ("aodv", "nodes = 'x', protocol = '+support'", "does not work on `aodv`"),
        ("ns3-aodv", "nodes = 'x', protocol = '+selfish'", "cannot be added to `ns3-aodv`"),
    ] {
        let said = line(&format!("'{protocol}'"), &format!("group = {{ {keys} }}")).refusal("run .");
        assert!(said.contains(words) && said.contains("study.toml:8"), "{said}");
    }
}
