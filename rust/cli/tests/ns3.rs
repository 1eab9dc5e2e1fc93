//! The ns-3 module in programs of its own, built against the same ns-3 as the command.

use crate::rig::{Desk, checkout, recorded, succeed, text, warnings};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

trials! {
    (ns3): the_module_s_test_suite_passes, the_example_routes,
        on_802_11ax_a_lost_relay_is_replaced, a_next_hop_that_ipv6_cannot_resolve_is_given_up,
        a_node_that_cannot_route_says_why, a_paper_s_name_refuses_another_value_and_selfwd_asks_for_its_range;
    (ns3): a_program_for_aodvhelper_works_with_only_that_name_changed;
    (ns3 python3): an_extension_in_each_language_loads_into_a_plain_program, looking_at_route_tables_changes_no_run;
    (ns3 reference_ns3): the_example_prints_what_is_recorded;
    (ns3 valgrind): nodes_that_stop_and_are_destroyed_mid_discovery_are_clean_under_valgrind;
}

const INCLUDE: &str = env!("DYMOKIT_NS3_INCLUDE");
const LIBRARIES: &str = env!("DYMOKIT_NS3_LIBRARIES");
const LINK: &str = env!("DYMOKIT_NS3_LINK");

/// `more` are the modules of ns-3 that it needs beside the command's.
pub fn compile(name: &str, source: &str, main: &str, more: &[&str]) -> PathBuf {
    let (desk, program) = (Desk::new(), Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
    // In an ns-3 tree, a module's headers are found as ns3/NAME.h.
    std::os::unix::fs::symlink(checkout("cpp/ns3/helper"), desk.path("ns3")).unwrap();
    desk.write("main.cc", format!("#include {:?}\n{main}", checkout(source)));
    let core = std::env::current_exe().unwrap().with_file_name("libdymokit_ffi.a");
    let mut command = Command::new("c++");
    command
        .args(["-std=c++20", "-Wall", "-Werror", "-Wfatal-errors", "-isystem", INCLUDE, "-I"])
        .arg(desk.path(""))
        .arg(desk.path("main.cc"));
    command.arg(env!("DYMOKIT_NS3_ARCHIVE")).arg(core).args([
        "-L",
        LIBRARIES,
        &format!("-Wl,-rpath,{LIBRARIES}"),
    ]);
    let modules = LINK.split(' ').map(String::from);
    let core_module = LINK.rsplit(' ').next().unwrap();
    succeed(
        command
            .args(
                modules
                    .chain(more.iter().map(|module| core_module.replace("core", module)))
                    .map(|name| format!("-l{name}")),
            )
            .arg("-o")
            .arg(&program),
    );
    program
}

static SUITE: LazyLock<PathBuf> = LazyLock::new(|| {
    compile(
        "ns3-suite",
        "cpp/ns3/test/dymokit-test-suite.cc",
        "int main(int argc, char** argv) { return ns3::TestRunner::Run(argc, argv); }",
        &[],
    )
});

fn run_suite(mut command: Command) {
    let desk = Desk::new();
    let printed = succeed(
        command.args(["--suite=dymokit", "--verbose"]).arg(format!("--tempdir={}", desk.path("").display())),
    );
    assert_eq!(printed.matches("PASS").count(), 21, "{printed}");
}

fn the_module_s_test_suite_passes() {
    run_suite(Command::new(&*SUITE));
}

fn nodes_that_stop_and_are_destroyed_mid_discovery_are_clean_under_valgrind() {
    let mut valgrind = Command::new("valgrind");
    valgrind.arg(format!("--suppressions={}", checkout("rust/cli/tests/memcheck.supp").display()));
    valgrind
        .args(["--quiet", "--error-exitcode=9", "--leak-check=full", "--errors-for-leak-kinds=definite"])
        .arg(&*SUITE);
    run_suite(valgrind);
}

static EXAMPLE_PROGRAM: LazyLock<PathBuf> =
    LazyLock::new(|| compile("ns3-example", "cpp/ns3/examples/dymokit-example.cc", "", &[]));

/// What the example prints under each of several options.
static EXAMPLE: LazyLock<[String; 7]> = LazyLock::new(|| {
    let options = [
        "--protocol=dymo",
        "--protocol=aodv",
        "--protocol=dymo+support",
        "--protocol=dymo+robust",
        "--ipv6 --protocol=aodv+robust",
        "--ipv6 --protocol=dymo",
        "--ipv6 --protocol=aodv",
    ];
    options.map(|options| {
        format!("== {options}\n{}", succeed(Command::new(&*EXAMPLE_PROGRAM).args(options.split(' '))))
    })
});

fn the_example_routes() {
    assert!(
        EXAMPLE.iter().all(|text| text.contains("19 of 20") || text.contains("20 of 20")),
        "{:#?}",
        *EXAMPLE
    );
}

/// Gossip that always dies out costs the first attempt of each discovery, which shows in the printed routes.
fn an_extension_in_each_language_loads_into_a_plain_program() {
    for language in ["rust", "cpp", "python"] {
        let desk = Desk::new();
        succeed(&mut desk.command(&format!("new --extension {language} idea")));
        succeed(&mut desk.command("build idea"));
        let [never, always] = [0, 1].map(|chance| {
            succeed(Command::new(&*EXAMPLE_PROGRAM).current_dir(desk.path("")).args([
                "--protocol=dymo+idea",
                "--ns3::DymokitRouting::Extensions=idea",
                &format!("--ns3::DymokitRouting::ExtensionParameters=ideaProbability={chance}"),
            ]))
        });
        assert!(always.contains("19 of 20") || always.contains("20 of 20"), "{language}: {always}");
        assert_ne!(never, always, "{language}");
    }
}

/// The tables are printed in the very instants in which the extension's timer is due.
fn looking_at_route_tables_changes_no_run() {
    let desk = Desk::new();
    desk.write(
        "extension.py",
        "import dymokit\nclass Clock(dymokit.Extension):\n name = 'clock'\n \
         def started(self, node): node.set_timer(1, 0)\n \
         def timeout(self, node, token):\n  \
         with open('ticks', 'a') as ticks: print(node.now(), node.random(), file=ticks)\n  node.set_timer(1, 0)\n",
    );
    let [plain, watched] = ["plain", "watched"].map(|set_up| {
        desk.write("ticks", "");
        let options = ["--standard=a", "--protocol=dymo+clock", "--ns3::DymokitRouting::Extensions=."];
        let mut command = Command::new(&*SWAP);
        let output =
            command.current_dir(desk.path("")).args(options).arg(format!("--setUp={set_up}")).output();
        let output = output.unwrap();
        assert_eq!(text(&output).contains("next hop"), set_up == "watched", "{}", text(&output));
        (output.stdout, desk.read("ticks"))
    });
    assert_eq!(plain.1.lines().count(), 5 * 31);
    assert_eq!(plain, watched);
}

fn a_program_for_aodvhelper_works_with_only_that_name_changed() {
    let program = compile("ns3-own", "rust/cli/tests/field/own.cc", "", &["flow-monitor"]);
    let run = |options: &str| Swap(succeed(Command::new(&program).args(options.split(' '))));
    for (options, name, right) in [
        ("--case=attributes", "set", 24.0),
        ("--case=attributes", "got", 100.0),
        ("--case=broadcast", "got_by_all", 60.0),
        ("--case=broadcast --protocol=dymo", "got_by_all", 20.0),
        ("--case=broadcast --ns3::aodv::RoutingProtocol::EnableBroadcast=false", "got_by_all", 20.0),
        ("--case=subnets", "got", 100.0),
        ("--case=subnets --protocol=dymo", "got", 100.0),
        ("--case=burst", "got", 10.0),
        ("--case=unreachable", "flowmon_lost", 100.0),
        ("--ns3::aodv::RoutingProtocol::NetDiameter=2", "got", 0.0),
        ("--case=burst --ns3::aodv::RoutingProtocol::MaxQueueLen=4", "got", 4.0),
        ("--case=burst --ns3::aodv::RoutingProtocol::MaxQueueTime=0.1s", "got", 0.0),
    ] {
        assert_eq!(run(options).count(name), right, "{options}");
    }
    // Four nodes send a Hello at least once a second, for 30 s.
    assert!(run("--case=attributes").count("ip_tx") >= run("--case=plain").count("ip_tx") + 120.0);
}

fn the_example_prints_what_is_recorded() {
    recorded("rust/cli/tests/recorded/ns3-example.txt", &EXAMPLE.concat());
}

static SWAP: LazyLock<PathBuf> = LazyLock::new(|| {
    compile("ns3-swap", "rust/cli/tests/field/swap.cc", "", &["lr-wpan", "sixlowpan", "spectrum"])
});

/// What `field/swap.cc` printed.
pub struct Swap(pub String);

impl Swap {
    #[track_caller]
    pub fn run(options: &str) -> Self {
        Self(succeed(Command::new(&*SWAP).args(options.split_whitespace())))
    }

    pub fn count(&self, name: &str) -> f64 {
        let value = self.0.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('='));
        value.map_or(0.0, |value| value.parse().unwrap())
    }
}

fn on_802_11ax_a_lost_relay_is_replaced() {
    for protocol in ["dymo", "dymo+support"] {
        let swap = Swap::run(&format!("--standard=ax --spareAt=10 --protocol={protocol}"));
        assert!(swap.count("received_after") >= 75.0, "{}", swap.0);
    }
}

fn a_next_hop_that_ipv6_cannot_resolve_is_given_up() {
    let swap = Swap::run("--standard=a --ipv6 --spareAt=10 --setUp=unresolved");
    assert!(swap.count("received_after") >= 60.0 && swap.count("LinkBroken") >= 1.0, "{}", swap.0);
}

fn a_node_that_cannot_route_says_why() {
    let mistakes = [
        ("--ns3::DymokitRouting::Interfaces=7", "1 (ns3::WifiNetDevice), so it routes nothing"),
        ("--ipv6 --setUp=link-local", "beyond its link-local one"),
        ("--ipv6 --prefix=2001:db8::", "does not forward addresses in 2001:db8::/32"),
        ("--standard=lrwpan --setUp=other-family", "Dymokit6Helper for IPv6"),
        ("--ns3::Ipv4::IpForward=false", "IP forwarding is off"),
        ("--setUp=mixed", "some nodes run `dymo` and others `aodv`"),
        ("--setUp=stations", "ns3::AdhocWifiMac"),
        ("--setUp=below-static", "Give dymokit the higher priority"),
        ("--setUp=beside-olsr", "ns3::olsr::RoutingProtocol is a second routing protocol"),
    ];
    for (options, words) in mistakes {
        let warned = warnings(&Swap::run(&format!("--standard=a {options}")).0);
        assert!(warned.contains(words) && warned.lines().count() == 1, "{options}: {warned}");
    }
    assert_eq!(warnings(&Swap::run("--setUp=above-static").0), "");
}

fn a_paper_s_name_refuses_another_value_and_selfwd_asks_for_its_range() {
    let warned = |more| warnings(&Swap::run(&format!("--standard=a --protocol=selfwd-paper {more}")).0);
    assert!(warned("--setUp=path-loss").contains("Set `selfwdRange`"));
    assert_eq!(["", "--setUp=path-loss --ns3::DymokitRouting::SelfwdRange=250"].map(warned), ["", ""]);

    let options = ["--protocol=selfwd-paper", "--ns3::DymokitRouting::SelfwdFloodAfterFailure=true"];
    let output = Command::new(&*SWAP).args(options).output().unwrap();
    assert!(!output.status.success() && text(&output).contains("is fixed by `selfwd-paper`"), "{output:?}");
}
