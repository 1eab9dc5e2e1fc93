//! dymokit in INET projects that are not ours: INET's own, and those in `field`.

use crate::needs::inet;
use crate::opp::{OPP_RUN, Run, copy_of, field, inet_options, readme_lines};
use crate::rig::{Desk, checkout, succeed, text};
use std::fs;
use std::path::PathBuf;
use std::process::Command;

trials! {
    (inet): a_project_below_its_package_root_routes_as_the_readme_says, every_parameter_of_inet_s_dymo_and_aodv_is_accepted,
        support_steps_in_under_fragments_and_rts, two_radios_may_have_one_address,
        a_mistyped_interface_is_named, a_set_up_in_which_no_route_can_form_is_named, switching_inets_writes_nothing_into_them, a_line_that_matches_no_node_is_named,
        a_paper_s_name_refuses_another_value, selfwd_asks_for_a_range_that_the_radio_does_not_tell;
    (inet): a_line_for_the_old_routing_module_is_named, two_radios_may_share_a_channel,
        multirat_leaves_a_radio_that_is_busy_or_slow, a_one_way_link_is_routed_round_under_arp;
    (inet ETHERNET): a_station_s_radio_is_left_alone_unless_it_is_named;
    (inet CSMACAMAC): csma_carries_dymo_s_multicasts;
    (inet IPv6): a_next_hop_that_does_not_resolve_is_given_up, link_local_addresses_alone_are_pointed_out,
        an_ipv6_that_is_not_routed_is_pointed_out;
    (inet AODV): a_second_protocol_is_pointed_out;
    (inet IPv6 NEXTHOP TCP_INET): inet_s_own_examples_run_with_only_the_node_type_changed;
    (inet AODV CSMACAMAC ACKINGMAC APSKRADIO POWER VISUALIZATIONCANVAS): the_wireless_tutorial_delivers_what_inet_s_aodv_does;
}

/// A configuration of `field/cases.ini`.
#[track_caller]
fn case(options: &str) -> Run {
    let [run] = cases(options);
    run
}

/// All of its runs.
#[track_caller]
fn cases<const N: usize>(config: &str) -> [Run; N] {
    Run::each(&field().path(""), &format!("{} -f cases.ini -c {config}", inet_options(".")))
}

fn received(run: &Run) -> f64 {
    run.get("host[2].app[0] packetReceived:count")
}

fn a_line_for_the_old_routing_module_is_named() {
    assert_one_warning(&case("Migration"), "`*.host[*].routingApp.useHelloMessages` has no effect");
}

fn multirat_leaves_a_radio_that_is_busy_or_slow() {
    for run in ["MultiratBusy", "MultiratSlow"].map(case) {
        assert!(received(&run) >= 0.97 * run.get("host[0].app[0] packetSent:count"), "{}", received(&run));
    }
}

fn a_one_way_link_is_routed_round_under_arp() {
    assert_eq!(cases("OneWay").map(|run| received(&run)), [200.0; 4]);
}

fn two_radios_may_share_a_channel() {
    assert_eq!(received(&case("OneChannel")), 200.0);
}

fn a_station_s_radio_is_left_alone_unless_it_is_named() {
    assert_eq!(received(&case("Station")), 200.0);
    assert_eq!(case("ViaAccessPoint").get("wired.app[0] packetReceived:count"), 190.0);
}

fn csma_carries_dymo_s_multicasts() {
    assert_eq!(cases("Csma").map(|run| received(&run)), [200.0; 2]);
}

fn support_steps_in_under_fragments_and_rts() {
    for config in ["SupportSize", "SupportRts"] {
        let counts = cases(config).map(|run| [received(&run), run.sum("discoveryStarted:count")]);
        assert_eq!(counts, [[200.0, 1.0]; 2], "{config}");
    }
}

fn a_next_hop_that_does_not_resolve_is_given_up() {
    let [ipv4, ipv6] = ["Gone4", "Gone6"].map(|config| received(&case(config)));
    assert!(ipv4 >= 370.0 && ipv6 >= 370.0, "{ipv4} and {ipv6}");
}

fn two_radios_may_have_one_address() {
    for config in ["OneAddress", "TwoAddresses", "OneAddressGlobalArp", "OneAddressBridge"] {
        for run in cases::<2>(config) {
            assert_eq!((received(&run), run.warnings().as_str()), (200.0, ""), "{config}");
        }
    }
}

#[track_caller]
fn assert_one_warning(run: &Run, words: &str) {
    assert!(run.warnings().contains(words) && run.warnings().lines().count() == 1, "{}", run.warnings());
}

fn a_mistyped_interface_is_named() {
    assert_one_warning(&case("NoSuchInterface"), "none of this node's interfaces, which are lo0, wlan0");
}

fn a_set_up_in_which_no_route_can_form_is_named() {
    for (config, words) in [
        ("NoForwarding", "IP forwarding is off"),
        ("MixedProtocols", "some nodes run `dymo` and others `aodv`"),
        ("Stations", "Ieee80211MgmtAdhoc"),
    ] {
        assert_one_warning(&case(config), words);
    }
    assert_eq!(case("NoForwarding --**.relay=false").warnings(), "");
}

fn an_ipv6_that_is_not_routed_is_pointed_out() {
    let remedy = "`routingTableModule = \"^.ipv6.routingTable\"`";
    assert_one_warning(&case("DualStack"), remedy);
    assert_refused("OnlyIpv6", remedy);
}

#[track_caller]
fn assert_refused(options: &str, words: &str) {
    let (desk, options) = (field(), format!("-u Cmdenv {} -f cases.ini -c {options}", inet_options(".")));
    let output =
        Command::new(&*OPP_RUN).current_dir(desk.path("")).args(options.split(' ')).output().unwrap();
    assert!(!output.status.success() && text(&output).contains(words), "{}", text(&output));
}

fn a_paper_s_name_refuses_another_value() {
    assert_refused("SelfwdPaper --**.selfwdFloodAfterFailure=true", "is fixed by `selfwd-paper`");
    assert_eq!(received(&case("SelfwdPaper --**.selfwdFloodAfterFailure=default")), 200.0);
}

fn selfwd_asks_for_a_range_that_the_radio_does_not_tell() {
    let with = |more: &str| {
        let lines = format!("network = Mine\n**.routing.protocol = \"selfwd-paper\"\n{more}");
        run_project(|text| text.replace("network = Mine", &lines))
    };
    assert_one_warning(&with(""), "Set `selfwdRange`");
    assert_eq!([with("**.selfwdRange = 250m"), case("SelfwdPaper")].map(|run| run.warnings()), ["", ""]);
}

/// What `make` would do after a switch, when every file is out of date.
fn switching_inets_writes_nothing_into_them() {
    let path = format!("{}:{}", OPP_RUN.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let mut make = Command::new("make");
    make.current_dir(checkout("cpp/inet")).env("PATH", path);
    let plan = succeed(make.args(["--dry-run", "--always-make", "MODE=release", "Tags_m.h"]));
    let compiled: Vec<_> = plan.split_whitespace().filter(|word| word.ends_with(".msg")).collect();
    assert!(!compiled.is_empty() && compiled.iter().all(|&file| file == "Tags.msg"), "{plan}");
}

fn link_local_addresses_alone_are_pointed_out() {
    assert_one_warning(&case("LinkLocal"), "beyond its link-local one");
}

fn a_second_protocol_is_pointed_out() {
    assert_one_warning(&case("SecondProtocol"), "Set `routingApp.typename = \"\"`");
}

/// The user's project: `package.ned` at the top, and the network and its ini in a folder below.
fn run_project(edit: impl Fn(&str) -> String) -> Run {
    let desk = Desk::new();
    fs::create_dir(desk.path("chain")).unwrap();
    desk.write("package.ned", "package mine;");
    desk.write("chain/Mine.ned", edit(concat!("package mine.chain;\n", include_str!("project/Mine.ned"))));
    desk.write(
        "chain/omnetpp.ini",
        edit(&(include_str!("project/omnetpp.ini").to_owned() + &readme_lines())),
    );
    Run::new(&desk.path("chain"), &inet_options(".."))
}

fn a_project_below_its_package_root_routes_as_the_readme_says() {
    let run = run_project(str::to_owned);
    assert_eq!((run.answers("host[0].app[0]"), run.warnings().as_str()), (5.0, ""));
}

fn a_line_that_matches_no_node_is_named() {
    let run = run_project(|text| text.replace("ManetRouter", "AdhocHost"));
    assert_one_warning(&run, "`*.host[*].routing.typename` matches no module");
}

fn every_parameter_of_inet_s_dymo_and_aodv_is_accepted() {
    let names = |path: PathBuf| {
        let text = fs::read_to_string(path).unwrap();
        let name = |line: &str| {
            let mut words = line.split([' ', ';']).filter(|word| !["", "volatile"].contains(word));
            ["string", "bool", "int", "double"].contains(&words.next()?).then(|| words.next().unwrap().into())
        };
        text.lines().filter_map(name).collect::<Vec<String>>()
    };
    let dymo = names(checkout("ned/Dymokit.ned"));
    let aodv = [dymo.clone(), names(checkout("ned/DymokitAodv.ned"))].concat();
    for (file, ours) in [("dymo/Dymo.ned", dymo), ("aodv/Aodv.ned", aodv)] {
        let theirs = names(inet().root.join("src/inet/routing").join(file));
        assert!(theirs.len() >= 20, "{theirs:?}");
        assert_eq!(Vec::from_iter(theirs.iter().filter(|name| !ours.contains(name))), [""; 0]);
    }
}

/// A copy of one of INET's folders, with the README's lines in `ours.ini`.
fn copy_of_inet_s(folder: &str, edit: impl Fn(String) -> String) -> Desk {
    let desk = copy_of(&inet().root.join(folder), edit);
    desk.write("package.ned", format!("package inet.{};", folder.replace('/', ".")));
    let lines = readme_lines();
    desk.write("ours.ini", format!("[General]\n{}", &lines[..lines.find("*.host").unwrap()]));
    desk
}

#[track_caller]
fn run_copy<const N: usize>(desk: &Desk, options: &str) -> [Run; N] {
    Run::each(&desk.path(""), &format!("{} -f omnetpp.ini -f ours.ini -c {options}", inet_options(".")))
}

fn inet_s_own_examples_run_with_only_the_node_type_changed() {
    let with_our_router = |text: String| {
        text.replace("inet.node.dymo.DymoRouter", "dymokit.DymokitRouter")
            .replace(": DymoRouter", ": DymokitRouter")
    };
    let run_for = |desk, config, seconds: u32| {
        let [run] = run_copy(desk, &format!("{config} --sim-time-limit={seconds}s"));
        run
    };
    let dymo = copy_of_inet_s("examples/manetrouting/dymo", with_our_router);
    for config in ["IPv4", "Generic", "MultiIPv4", "MultiGeneric", "DynamicIPv4", "DynamicGeneric"] {
        let run = run_for(&dymo, config, 40);
        assert!(run.answers("host[0].app[0]") > 0.8 * run.get("host[0].app[0] pingTxSeq:count"), "{config}");
    }
    // These give their hosts link-local addresses only, which INET does not forward.
    for config in ["IPv6", "MultiIPv6"] {
        assert_one_warning(&run_for(&dymo, config, 5), "beyond its link-local one");
    }
    let multiradio = copy_of_inet_s("examples/manetrouting/multiradio", with_our_router);
    for config in ["MultiRadio", "SingleRadio"] {
        let bytes =
            run_for(&multiradio, config, 100).get("mobileHost[15].app[0] packetReceived:sum(packetBytes)");
        assert_eq!(bytes, 1_048_576.0, "{config}");
    }
}

fn the_wireless_tutorial_delivers_what_inet_s_aodv_does() {
    let routers = ["AodvRouter", "DymokitAodvRouter", "DymokitRouter"].map(|router| {
        copy_of_inet_s("tutorials/wireless", |text| text.replace("\"AodvRouter\"", &format!("\"{router}\"")))
    });
    // Two seeds of one step can differ by half, so the close comparison is of the sum over the steps.
    let mut sums = [0.0; 4];
    for step in 10..=14 {
        let delivered = |desk, more: &str| {
            // From INET 4.6 on, two back-offs that end in the same slot would stop the run.
            let more = format!("{more} --**.sameTransmissionStartTimeCheck=\"ignore\"");
            let seeds = run_copy::<2>(desk, &format!("Wireless{step} --repeat=2 {more}"));
            seeds.iter().map(|run| run.get("hostB.app[0] packetReceived:count")).sum::<f64>()
        };
        let [theirs, aodv, dymo] = routers.each_ref().map(|desk| delivered(desk, ""));
        // The walls part the network for seconds, and the draft's waits then outlast the gap.
        let eager = delivered(&routers[2], "--**.routeRREQWaitTime=0.3s --**.rreqHolddownTime=0s");
        let all = [theirs, aodv, dymo, eager];
        assert!(theirs > 0.0 && all.iter().all(|&count| count >= 0.5 * theirs), "step {step}: {all:?}");
        sums.iter_mut().zip(all).for_each(|(sum, count)| *sum += count);
    }
    let [theirs, aodv, dymo, eager] = sums;
    assert!(aodv.min(eager) >= 0.95 * theirs && dymo >= 0.8 * theirs, "{sums:?}");
}
