//! `dymokit explain`.

use crate::rig::{Desk, RADIO, succeed};

trials! {
    (both): a_crashed_relay_is_named_with_the_losses_and_the_recovery,
        packets_in_a_queue_are_lost_when_their_node_crashes;
    (both TCP_INET): its_counts_are_those_of_runs_csv;
    (ns3): what_the_study_lacks_is_named, a_run_that_has_changed_since_is_pointed_out;
}

/// With single spaces.
fn explain(desk: &Desk, words: &str) -> String {
    let said = succeed(&mut desk.command(&format!("explain out {words}")));
    said.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect()
}

#[track_caller]
fn assert_says(said: String, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(said.contains(part), "`{part}` is not in:\n{said}"));
}

fn a_crashed_relay_is_named_with_the_losses_and_the_recovery(sim: &str) {
    let desk = Desk::with_template();
    desk.run(sim, "--seeds 1");
    let story = [
        "10.100 s, flow 0: the link A > B failed: B crashed at 10.050 s.",
        "1 packet was lost: number 91.",
        "Recovered at 10.2",
        "packet 92 arrived by A > D > C.",
    ];
    assert_says(explain(&desk, ""), &story);
    assert_says(explain(&desk, "--flow 0"), &["A > B > C 0 to 90", "A > D > C 92 to 189"]);
    assert_says(explain(&desk, "--packet 91"), &["went A: the MAC gave up", "on the link to B: B crashed"]);
    assert_says(
        explain(&desk, "--packet 91 --protocol DYMO+support"),
        &["went A > D > C: delivered", "A held"],
    );
    assert_says(explain(&desk, "--routes A --at 10s"), &["C (10.0.0.3) B (10.0.0.2) 2 2 active"]);
    assert_says(explain(&desk, "--routes a --at 10.19s"), &["C (10.0.0.3) - 2 2 broken"]);
    assert_says(explain(&desk, "--routes A"), &["at 20.000 s", "C (10.0.0.3) D (10.0.0.4) 2"]);
}

fn packets_in_a_queue_are_lost_when_their_node_crashes(sim: &str) {
    let desk = Desk::with(format!(
        r#"name = "queue"
        duration = "2s"
        protocols = ["dymo"]
        {RADIO}
        mobility = {{ model = "grid", nodes = 2, columns = 2, spacing = 100 }}
        flow = {{ from = 0, to = 1, size = 2000, interval = "0.3ms", start = "1s", stop = "1.05s" }}
        event = {{ at = "1.055s", node = 0, do = "crash" }}"#
    ));
    let row = desk.run(sim, "").remove(0);
    row.assert_every_packet_is_accounted_for();
    let last_packet = ["went 0: the node went down", "1.055000 s 0 dropped: the node went down"];
    assert_says(explain(&desk, "--packet 166"), &last_packet);
    assert!(row.number("drop_node_down") > 1.0 && row.number("in_flight") == 0.0, "{row:?}");
    assert_says(
        explain(&desk, ""),
        &[&format!("0 {} 1.055 s 0 the node went down", row.number("drop_node_down"))],
    );
}

fn its_counts_are_those_of_runs_csv(sim: &str) {
    let desk = Desk::with(format!(
        r#"name = "roam"
        duration = "5s"
        seeds = 2
        protocols = ["dymo"]
        sweep.speed = ["1m/s", "60m/s"]
        {RADIO}
        mobility = {{ model = "random-waypoint", nodes = 14, field = [600, 600], speed = "$speed" }}
        flow = [{{ count = 3, size = 200, interval = "100ms" }}, {{ from = 0, to = 1, size = 200, interval = "200ms", transport = "tcp" }}]"#
    ));
    let (row, said) = (desk.run(sim, "").remove(3), explain(&desk, "--where speed=60m/s --seed 2"));
    let sum = |heading: &str, column: usize| {
        let rows =
            said.lines().skip_while(|line| *line != heading).skip(2).take_while(|line| !line.is_empty());
        // Beside other traffic, a TCP flow has columns of its own.
        rows.filter(|line| !line.starts_with("3 "))
            .map(|line| line.split(' ').nth(column).unwrap().parse::<f64>().unwrap())
            .sum::<f64>()
    };
    let told =
        [sum("Flows", 3), sum("Flows", 4), sum("Not delivered", 1), said.matches("Recovered").count() as f64];
    assert_eq!(told, row.numbers(["sent", "delivered", "undelivered", "recoveries"]), "{said}");
    assert!(said.contains("beyond the range of 250 m") && !said.contains("warning"), "{said}");
}

fn what_the_study_lacks_is_named() {
    let desk = Desk::with_template();
    desk.run("ns3", "--seeds 2 --protocol dymo --protocol oracle");
    let mistakes = [
        ("explain out --protocol dymmo", "did you mean `dymo`?"),
        ("explain out --seed 3", "it has 1 to 2"),
        ("explain out --where speed=1", "no swept key `speed`"),
        ("explain out --case x", "no case `x`"),
        ("explain out --flow 1", "the run has 1"),
        ("explain out --packet 190", "it sent 190"),
        ("explain out --routes Z", "choose one of A, B, C, D"),
        ("explain out --routes A --at 21s", "at most the run's 20s"),
        ("explain out --routes A --at 5", "with its unit"),
        ("explain out --routes A --protocol oracle", "A does not run dymokit"),
        ("explain .", "name a folder that `dymokit run` wrote"),
        ("replay out --from 20s", "before the replay's end"),
    ];
    mistakes.iter().for_each(|(words, remedy)| assert_says(desk.refusal(words), &[remedy]));
}

fn a_run_that_has_changed_since_is_pointed_out() {
    let desk = Desk::with(format!(
        "name = 'two'\nduration = '2s'\nprotocols = 'dymo'\n{RADIO}\nmobility.trace = 'moves'\nflow = {{ from = 0, to = 1, size = 100, interval = '1s' }}"
    ));
    desk.write("moves", "0 0 0\n0 100 0");
    desk.run("ns3", "");
    desk.write("study.toml", "The results have their own copy of this.");
    assert!(!explain(&desk, "").contains("warning"));
    desk.write("moves", "0 0 0\n0 300 0");
    assert_says(explain(&desk, ""), &["warning: this run now goes otherwise"]);
}
