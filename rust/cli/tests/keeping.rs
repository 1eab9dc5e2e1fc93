//! Nothing that a user or an earlier run wrote is lost.

use crate::rig::{Desk, succeed};
use std::fs;
use std::process::Command;

trials! {
    (ns3): results_that_would_change_are_moved_aside, results_name_no_folder_of_their_author, captures_belong_to_the_latest_set_up, names_in_any_script_get_their_own_folder;
    (both tshark): captures_are_written_to_their_end;
}

const CHAIN: &str = include_str!("chain.toml");

fn results_that_would_change_are_moved_aside() {
    let desk = Desk::with(CHAIN);
    let run = |more: &str| succeed(&mut desk.command(&format!("run study.toml --sim ns3 --out out {more}")));
    fs::create_dir(desk.path("out")).unwrap();
    desk.write("out/runs.csv", "the user's own");
    assert!(run("").contains("Moved the files that were there into out/earlier/1\n"));
    assert_eq!(desk.read("out/earlier/1/runs.csv"), "the user's own");

    let whole = desk.read("out/runs.csv");
    assert!(!run("").contains("Moved") && !succeed(&mut desk.command("report out")).contains("Moved"));
    assert!(run("--seeds 1").contains("out/earlier/2\n"));
    assert_eq!(desk.read("out/earlier/2/runs.csv"), whole);
    assert!(succeed(&mut desk.command("explain out/earlier/2 --seed 3")).contains("seed 3"));

    succeed(&mut desk.command("replay out --to 2s"));
    assert!(succeed(&mut desk.command("replay out --to 3s")).contains("Moved the page that was there"));
    assert!(desk.path("out/earlier/3/replay.html").exists());
}

fn captures_are_written_to_their_end(sim: &str) {
    let desk = Desk::with(
        r#"name = "t"
        duration = "3s"
        protocols = ["dymo"]
        flow = { count = 3, size = "512B", interval = "50ms", start = "1s", stop = "2s" }
        mobility = { model = "random-waypoint", nodes = 10, field = [400, 400], speed = "1m/s" }
        [radio.b]
        standard = "802.11b"
        bitrate = "2Mbps"
        range = "250m"
        propagation = "two-ray"
        sensitivity = "-64.4dBm"
        sense_range = "550m"
        interference_range = "550m"
        capture = "10dB""#,
    );
    desk.run(sim, "--pcap");
    let captures: Vec<_> =
        fs::read_dir(desk.path("out/pcap")).unwrap().map(|file| file.unwrap().path()).collect();
    assert_eq!(captures.len(), 10);
    let counted = succeed(Command::new("capinfos").arg("-c").args(captures));
    assert_eq!(counted.matches("Number of packets").count(), 10, "{counted}");
}

fn captures_belong_to_the_latest_set_up() {
    let desk = Desk::new();
    let captured = |scenario: &str| {
        desk.write("study.toml", scenario);
        desk.run("ns3", "--pcap --seeds 1 --protocol dymo");
        fs::read_dir(desk.path("out/pcap"))
            .unwrap()
            .flatten()
            .map(|file| file.metadata().unwrap().len())
            .sum::<u64>()
    };
    let other = CHAIN.replace("54Mbps", "6Mbps").replace("250m", "150m");
    let sizes = [CHAIN, &other, CHAIN].map(captured);
    assert!(sizes[0] != sizes[1] && sizes[0] == sizes[2], "{sizes:?}");
    assert!(desk.path("out/earlier/1/pcap").exists());
}

fn names_in_any_script_get_their_own_folder() {
    let desk = Desk::new();
    for name in ["опыт", "実験", "?", "!"] {
        desk.write("study.toml", CHAIN.replace("\"chain\"", &format!("\"{name}\"")));
        succeed(&mut desk.command("run . --sim ns3 --seeds 1 --protocol dymo"));
    }
    assert!(
        desk.path("results/опыт-ns3").exists() && fs::read_dir(desk.path("results")).unwrap().count() == 4
    );
}

fn results_name_no_folder_of_their_author() {
    let desk = Desk::with_template();
    succeed(desk.command("run --sim ns3 --seeds 1 --out out").arg(desk.path("study.toml")));
    for file in ["out/results.json", "out/report.html"] {
        assert!(!desk.read(file).contains("étude"), "{file}");
    }
}
