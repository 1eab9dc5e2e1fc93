//! The ns-3 module in programs of its own, built against the same ns-3 as the command.

use crate::rig::{Desk, checkout, recorded, succeed};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

trials! {
    (): the_module_s_test_suite_passes, the_example_prints_what_is_recorded;
    (valgrind): nodes_that_stop_and_are_destroyed_mid_discovery_are_clean_under_valgrind;
}

fn compile(name: &str, source: &str, main: &str) -> PathBuf {
    let (desk, program) = (Desk::new(), Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
    // In an ns-3 tree, a module's headers are found as ns3/NAME.h.
    std::os::unix::fs::symlink(checkout("cpp/ns3/helper"), desk.path("ns3")).unwrap();
    desk.write("main.cc", format!("#include {:?}\n{main}", checkout(source)));
    let (libraries, core) =
        (env!("DYMOKIT_NS3_LIBRARIES"), std::env::current_exe().unwrap().with_file_name("libdymokit_ffi.a"));
    let mut command = Command::new("c++");
    command
        .args([
            "-std=c++20",
            "-Wall",
            "-Werror",
            "-Wfatal-errors",
            "-isystem",
            env!("DYMOKIT_NS3_INCLUDE"),
            "-I",
        ])
        .arg(desk.path(""))
        .arg(desk.path("main.cc"));
    command.arg(concat!(env!("OUT_DIR"), "/libdymokit_ns3.a")).arg(core).args([
        "-L",
        libraries,
        &format!("-Wl,-rpath,{libraries}"),
    ]);
    succeed(
        command
            .args(env!("DYMOKIT_NS3_LINK").split(' ').map(|name| format!("-l{name}")))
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
    valgrind
        .args(["--quiet", "--error-exitcode=9", "--leak-check=full", "--errors-for-leak-kinds=definite"])
        .arg(&*SUITE);
    run_suite(valgrind);
}

fn the_example_prints_what_is_recorded() {
    let example = compile("ns3-example", "cpp/ns3/examples/dymokit-example.cc", "");
    let options = [
        "--protocol=dymo",
        "--protocol=aodv",
        "--protocol=dymo+support",
        "--ipv6 --protocol=dymo",
        "--ipv6 --protocol=aodv",
    ];
    let printed = options
        .map(|options| format!("== {options}\n{}", succeed(Command::new(&example).args(options.split(' ')))));
    assert!(
        printed.iter().all(|text| text.contains("19 of 20") || text.contains("20 of 20")),
        "{printed:#?}"
    );
    // Other versions draw other random numbers.
    if env!("DYMOKIT_NS3_VERSION") == "3.44" {
        recorded("rust/cli/tests/recorded/ns3-example.txt", &printed.concat());
    }
}
