//! Scenarios with mistakes, and scenarios as people save them.

use crate::rig::{Desk, succeed};

trials! {
    (): a_mistake_exits_2_with_its_line_and_a_remedy, a_file_as_people_save_it_gives_the_clean_file_s_study, input_past_a_limit_is_refused,
        a_bad_flag_or_file_is_named, a_scenario_with_one_byte_changed_is_taken_or_refused_with_its_place;
}

const CHAIN: &str = include_str!("chain.toml");

#[track_caller]
fn refusal(desk: &Desk, more: &str) -> String {
    let message = desk.refusal(&format!("run study.toml --sim ns3 {more}"));
    assert!(!desk.path("results").exists());
    message
}

fn a_mistake_exits_2_with_its_line_and_a_remedy() {
    #[rustfmt::skip]
    let mistakes = [
        ("duration", "duraton", 2, "did you mean `duration`?"),
        ("\"30s\"", "\"30m\"", 2, "expected a time like"),
        ("\"30s\"", "30", 2, "with its unit"),
        ("\"30s\"", "30s", 2, "in straight quotes"),
        ("\"30s\"", "“30s”", 2, "in straight quotes"),
        ("\"aodv\"", "\"adov\"", 4, "did you mean `aodv`?"),
        ("\"aodv\"", "\"dymo+selffwd\"", 4, "did you mean `selfwd`?"),
        ("\"aodv\"", "\"aodv+support\"", 4, "use it on `dymo`"),
        ("\"aodv\"", "\"inet-aodvv\"", 4, "did you mean `inet-aodv`?"),
        ("[\"dymo\", \"aodv\"]", "[]", 4, "name a protocol"),
        ("seeds = 3", "seeds = 0", 3, "from 1 to 10000"),
        ("seeds = 3", "format = 2", 3, "needs a newer dymokit"),
        ("seeds = 3", "parameters.maxJiter = \"1ms\"", 3, "did you mean `maxJitter`?"),
        ("seeds = 3", "parameters.maxJitter = \"1min\"", 3, "from 0s to 10s"),
        ("seeds = 3", "parameters.ttlStart = 40", 3, "above `netDiameter`"),
        ("seeds = 3", "variant.aodv = { protocol = \"ns3-olsr\", salvage = true }", 3, "has no parameter like `salvage`"),
        ("seeds = 3", "sweep.speed = [1, 2]", 3, "\"$speed\""),
        ("seeds = 3", "mobility.trace = \"absent\"", 3, "cannot read"),
        ("seeds = 3", "mobility.trace = \"study.toml\"", 3, "not an ns-2, BonnMotion or SUMO movement"),
        ("seeds = 3", "claim = { text = \"t\", metric = \"pdr\", of.protocol = \"dym\", above = 0 }", 3, "did you mean `dymo`?"),
        ("seeds = 3", "chart = { title = \"t\", metric = \"prd\" }", 3, "did you mean `pdr`?"),
        ("802.11a", "802.11x", 7, "did you mean `802.11a`?"),
        ("54Mbps", "50Mbps", 8, "6, 9, 12, 18, 24, 36, 48, 54"),
        ("250m", "-250m", 9, "above 0"),
        ("250m", "$reach", 9, "have no `reach`"),
        ("at = [200, 0]", "at = [200]", 16, "like [200, 0]"),
        ("name = \"B\"", "name = \"A\"", 12, "another node has this name"),
        ("to = \"C\"", "to = \"Z\"", 23, "choose one of A, B, C"),
        ("to = \"C\"", "to = \"A\"", 23, "two different nodes"),
        ("512B", "9kB", 24, "12 to 2200 bytes"),
        ("100ms", "0ms", 25, "above 0"),
        ("start = \"1s\"", "start = \"40s\"", 26, "before it stops"),
        ("\"crash\"", "\"move\"", 29, "`to` is missing"),
    ];
    for (right, wrong, line, remedy) in mistakes {
        let message = refusal(&Desk::with(CHAIN.replace(right, wrong)), "");
        assert!(
            message.contains(&format!("study.toml:{line}:")) && message.contains(remedy),
            "{wrong}\n{message}"
        );
    }
}

fn a_file_as_people_save_it_gives_the_clean_file_s_study() {
    let ini = |bytes: &[u8]| {
        let desk = Desk::with(bytes);
        succeed(&mut desk.command("export ."));
        desk.read("omnetpp.ini")
    };
    let utf16 =
        |to_bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{CHAIN}").encode_utf16().flat_map(to_bytes).collect();
    let respelt = [
        ("54Mbps", "54 Mbit/s"),
        ("duration", "Duration"),
        ("[[node]]", "[[Node]]"),
        ("aodv", "AODV"),
        ("crash", "Crash"),
        ("100ms", "0.1 s"),
        ("to = \"C\"", "to = \"c\""),
        ("802.11a", "802.11A"),
    ];
    let saved: [Vec<u8>; 7] = [
        format!("\u{feff}{CHAIN}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        CHAIN.replace('\n', "\r\n").into(),
        CHAIN.replace('\n', "\r").into(),
        CHAIN.replace('\n', " \n\n# é\n\t").replace(" = ", "\t=\t").into(),
        respelt.iter().fold(CHAIN.to_owned(), |text, (old, new)| text.replace(old, new)).into(),
    ];
    saved.iter().for_each(|bytes| assert_eq!(ini(bytes), ini(CHAIN.as_bytes())));
    assert!(
        refusal(&Desk::with([CHAIN.as_bytes(), b"# caf\xe9"].concat()), "")
            .contains("study.toml:33: this is neither UTF-8")
    );
}

fn input_past_a_limit_is_refused() {
    let many = format!("{:?}", Vec::from_iter(1..=400));
    let with_cases = |cases, nodes| {
        let case = |n| format!("\n[[case]]\nname = {n}");
        let node = |n| format!("\n[[node]]\nname = {n}\nat = [0, 0]");
        CHAIN.to_owned() + &(0..cases).map(case).chain((3..nodes).map(node)).collect::<String>()
    };
    let for_10_000_s = |model: &str| {
        format!(
            "mobility = {{ model = {model}, nodes = 5000, speed = '30m/s' }}\n{}",
            CHAIN.replace("30s", "10000s")
        )
    };
    let cases = [
        (format!("{CHAIN}{}", " ".repeat(4 << 20)), "over 4 MiB"),
        (format!("about = {}", "[".repeat(100_000)), "recursion"),
        (with_cases(1001, 3), "over 1000 cases"),
        (with_cases(1000, 1001), "over 1000000"),
        (CHAIN.replace("30s", "300h"), "1,000,000 s"),
        (
            for_10_000_s("'freeway', length = 50000"),
            "about 50 million waypoints, and the limit is 12 million",
        ),
        (for_10_000_s("'random-waypoint', field = [100, 100]"), "the limit is 12 million"),
        (for_10_000_s("'gauss-markov', field = [900, 900], altitude = [50, 90]"), "the limit is 12 million"),
        (
            format!("mobility = {{ model = \"grid\", nodes = 20001, columns = 9, spacing = 9 }}\n{CHAIN}"),
            "0 to 20000",
        ),
        (
            format!("sweep = {{ x = {many}, y = {many} }}\n{}", CHAIN.replace("[0, 0]", "[\"$x\", \"$y\"]")),
            "over 100000 runs",
        ),
        (
            format!(
                "sweep.x = {many}\nmobility = {{ model = \"grid\", nodes = 19000, columns = 9, spacing = \"$x\" }}\n{CHAIN}"
            ),
            "over 1000000",
        ),
    ];
    for (scenario, limit) in cases {
        let message = refusal(&Desk::with(scenario), "");
        assert!(message.contains(limit), "{message:.2000}");
    }
    let desk = Desk::with(format!("mobility.trace = \"sparse\"\n{CHAIN}"));
    std::fs::File::create(desk.path("sparse")).unwrap().set_len((16 << 30) + 1).unwrap();
    assert!(refusal(&desk, "").contains("over 16 GiB"));
}

fn a_bad_flag_or_file_is_named() {
    let desk = Desk::with(CHAIN);
    assert!(refusal(&desk, "--protocol dymmo").contains("did you mean `dymo`?"));
    assert!(refusal(&desk, "--protocol inet-dymo").contains("only the other simulator has them: inet-dymo"));
    assert!(refusal(&desk, "--size short").contains("no size `short`"));
    assert!(refusal(&Desk::new(), "").contains("cannot read study.toml"));
}

fn a_scenario_with_one_byte_changed_is_taken_or_refused_with_its_place() {
    let clean = include_bytes!("format-1/study.toml");
    let changes = (0..clean.len()).zip(b"0-.\"[}=$\n\xc3e".iter().cycle());
    let refusals = changes.filter_map(|(at, &byte)| {
        dymokit::check_scenario(&[&clean[..at], &[byte], &clean[at + 1..]].concat()).err()
    });
    assert!(
        refusals.inspect(|refusal| assert!(refusal.0.contains("study.toml:"), "{refusal}")).count() > 800
    );
}
