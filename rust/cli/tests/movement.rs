//! What the command makes of a user's movement file, and what it says before a run.

use crate::rig::{Desk, RADIO, succeed};

trials! {
    (both): a_late_trace_in_degrees_runs_from_its_start, a_node_is_switched_as_its_file_says, a_run_that_explain_ends_early_keeps_its_nodes,
        a_scenario_names_a_log_s_columns_and_its_unit_of_time;
    (ns3): flows_take_their_ends_from_the_nodes_in_the_run, a_run_that_can_mean_nothing_is_warned_of;
    (): a_trace_that_begins_after_the_run_is_refused_with_its_time;
}

/// A run of 10 s with a packet every half second, on the movement in `moves`.
fn desk(moves: &str, keys: &str, ends: &str) -> Desk {
    let desk = Desk::with(format!(
        "name = \"t\"\nduration = \"10s\"\nprotocols = [\"dymo\"]\n{RADIO}\nmobility = {{ trace = \"moves\"{keys} }}\n\
         flow = {{ {ends}, size = \"100B\", interval = \"500ms\", start = \"1s\", stop = \"9s\" }}"
    ));
    desk.write("moves", moves);
    desk
}

fn run(desk: &Desk, sim: &str) -> (String, f64) {
    let said = succeed(&mut desk.command(&format!("run . --out out --sim {sim}")));
    (said, desk.rows("out/runs.csv")[0].number("delivered"))
}

/// At 7 in the morning, b is 206 m east of a, and leaves its range of 250 m after 4.7 s. c has been and gone.
const MORNING: &str = "time;id;lon;lat\n25000;c;13;52\n25100;c;13,001;52\n25200;a;13;52\n25200;b;13,003;52\n\
    25211;a;13;52\n25211;b;13,0045;52\n";

fn a_late_trace_in_degrees_runs_from_its_start(sim: &str) {
    let desk = desk(MORNING, ", start = \"7h\"", "from = \"a\", to = \"b\"");
    let (said, delivered) = run(&desk, sim);
    assert_eq!(delivered, 8.0, "{said}");
    for words in ["moves is read as degrees", "2 of the 3 nodes in moves", "2 nodes in 299 x 0 m for 10s"] {
        assert!(said.contains(words), "{said}");
    }
    assert!(succeed(&mut desk.command("explain out")).contains("m apart"));
    let folder = desk.path("").file_name().unwrap().to_string_lossy().into_owned();
    assert!(
        !desk.read("out/results.json").contains(&folder) && !desk.read("out/report.html").contains(&folder)
    );
}

fn a_scenario_names_a_log_s_columns_and_its_unit_of_time(sim: &str) {
    let log = MORNING
        .replace("time;id", "Zeit;Wagen Nr")
        .replace(";c;", "000;c;")
        .replace(";a;", "000;a;")
        .replace(";b;", "000;b;");
    let keys = ", start = '7h', time_unit = 'ms', columns = { time = 'Zeit', node = 'Wagen Nr' }";
    let (said, delivered) = run(&desk(&log, keys, "from = 'a', to = 'b'"), sim);
    assert!(delivered == 8.0 && said.contains("milliseconds from `Zeit`, nodes from `Wagen Nr`"), "{said}");
}

fn a_trace_that_begins_after_the_run_is_refused_with_its_time() {
    assert!(desk(MORNING, "", "count = 1").refusal("run .").contains("set `start = \"25000s\"`"));
}

fn a_node_is_switched_as_its_file_says(sim: &str) {
    let moves = "$node_(0) set X_ 0\n$node_(1) set X_ 100\n$ns_ at 0 \"$node_(1) switch OFF\"\n\
        $ns_ at 0.5 \"$node_(1) switch ON\"\n$ns_ at 0.5 \"$node_(1) setdest 150 0 10\"\n$ns_ at 5.25 \"$node_(1) switch OFF\"";
    assert_eq!(run(&desk(moves, "", "from = 0, to = 1"), sim).1, 9.0);
    assert_eq!(run(&desk(moves, ", always_on = true", "from = 0, to = 1"), sim).1, 16.0);
}

fn a_run_that_explain_ends_early_keeps_its_nodes(sim: &str) {
    let desk = desk("time,id,x,y\n6,late,900,0\n0,a,0,0\n0,b,100,0\n", "", "from = \"a\", to = \"b\"");
    run(&desk, sim);
    let said = succeed(&mut desk.command("explain out --routes b --at 3s"));
    assert!(said.contains("\na (10.0.0.2) "), "{said}");
}

fn flows_take_their_ends_from_the_nodes_in_the_run() {
    let moves = "time,id,x,y\n0,a,0,0\n0,b,100,0\n600,c,0,0\n600,d,100,0\n";
    assert_eq!(run(&desk(moves, "", "count = 1"), "ns3").1, 16.0);
    let (said, delivered) = run(&desk(moves, "", "from = \"a\", to = \"d\""), "ns3");
    assert!(delivered == 0.0 && said.contains("can deliver nothing: `d` is never on"), "{said}");
}

fn a_run_that_can_mean_nothing_is_warned_of() {
    let warnings = |moves: &str, size: &str| {
        let desk = desk(moves, "", "from = 0, to = 1");
        desk.write("study.toml", desk.read("study.toml").replace("100B", size));
        run(&desk, "ns3");
        let notes: Vec<String> = serde_json::from_value(desk.results()["notes"].take()).unwrap();
        notes.into_iter().filter(|note| note.starts_with("Warning")).collect::<Vec<_>>().join("\n")
    };
    let relayed = "0 0 0\n0 400 0\n0 200 0 20 200 50\n";
    assert_eq!(warnings(relayed, "100B"), "");
    for (moves, size, words) in [
        ("0 0 0\n0 400 0\n0 200 0\n", "100B", "nobody moves in moves from 0 s to 10 s"),
        ("0 0 0\n0 400 0\n0 900 0 20 900 50\n", "100B", "the flow from `0` to `1` has no path"),
        ("0 0 0\n0 40 0\n0 20 0 20 20 50\n", "100B", "every node is in range of every other"),
        ("$node_(0) set X_ 0\n$ns_ at 900 \"$node_(1) setdest 9 9 1\"\n", "100B", "set `start = \"900s\"`"),
        ("time,id,x,y\n0,0,0,0\n0,1,99,0\n3,1,90,0\n", "100B", "ends at 3 s, and the run goes on to 10 s"),
        ("time,id,x,y\n0,0,0,0\n2,0,9,0\n0,1,99,0\n10,1,90,0\n", "100B", "an end switched off for most"),
        ("0 0 0\n0 99 0\n0 900 0 1 9000 0\n", "100B", "`2` moves at 8100 m/s at 0 s"),
        (relayed, "1024b", "line 6 of the scenario: `1024b` is read as 1024 bytes"),
    ] {
        let said = warnings(moves, size);
        assert!(said.contains(words) && said.lines().count() == 1, "{said}");
    }
}
