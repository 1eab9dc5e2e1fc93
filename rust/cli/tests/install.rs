//! The command as `cargo install` leaves it: one file, away from the checkout.

#[path = "../../ns3/build/pip.rs"]
mod pip;

use crate::rig::{Desk, checkout, succeed};
use std::fs;
use std::process::Command;

trials! {
    (ns3): a_copy_of_the_program_has_the_studies_and_the_plugin_s_sources;
    (): new_spares_a_file_and_shells_complete, an_old_or_strict_pip_fetches_ns_3_or_is_named;
}

fn a_copy_of_the_program_has_the_studies_and_the_plugin_s_sources() {
    let desk = Desk::new();
    // By another process, as a file that this one has had open may not be run yet.
    succeed(Command::new("cp").arg(env!("CARGO_BIN_EXE_dymokit")).arg(desk.path("dymokit")));
    let installed = |words: &str| {
        let mut command = Command::new(desk.path("dymokit"));
        command
            .current_dir(desk.path(""))
            .env("XDG_CACHE_HOME", desk.path("cache"))
            .env_remove("DYMOKIT_HOME");
        succeed(command.args(words.split(' ')))
    };
    installed("run MultiRAT --sim ns3 --case S4 --seeds 1");
    assert!(desk.rows("results/multirat-ns3/runs.csv").iter().all(|row| row.number("pdr") == 1.0));
    assert!(installed("list").contains("Vehicles from SUMO"));
    installed("export sumo");
    assert!(desk.read("sumo/omnetpp.ini").contains("cache/dymokit/"));

    let home = fs::read_dir(desk.path("cache/dymokit")).unwrap().next().unwrap().unwrap().path();
    for file in [
        "cpp/inet/makefrag",
        "cpp/inet/ControlPayload.msg",
        "cpp/inet/study/Fleet.h",
        "ned/study/Study.ned",
        ".oppbuildspec",
    ] {
        assert_eq!(fs::read(home.join(file)).unwrap(), fs::read(checkout(file)).unwrap(), "{file}");
    }
    assert!(!home.join("cpp/inet/Makefile").exists());
    let packages = succeed(
        Command::new(env!("CARGO"))
            .args(["tree", "--locked", "--offline", "-p", "dymokit-ffi"])
            .current_dir(home),
    );
    assert!(packages.contains("dymokit-core"));
}

fn new_spares_a_file_and_shells_complete() {
    let desk = Desk::with("mine");
    assert!(desk.refusal("new study").contains("study.toml exists already"));
    assert_eq!(desk.read("study.toml"), "mine");
    assert!(desk.refusal("run multrat").contains("did you mean `multirat`?"));

    // What the template has commented out works too.
    let desk = Desk::with_template();
    let keys = ["maxJitter", "[mobility]", "model =", "nodes =", "field =", "speed =", "[sweep]"];
    desk.write(
        "study.toml",
        keys.iter().fold(desk.read("study.toml"), |text, key| {
            text.replace(&format!("\n# {key}"), &format!("\n{key}"))
        }),
    );
    succeed(&mut desk.command("export ."));
    assert!(
        desk.read("omnetpp.ini").contains("minSpeed=${speed}") && desk.read("omnetpp.ini").contains("0.005s")
    );

    desk.write("complete.bash", succeed(&mut desk.command("completions bash")));
    let script = ". ./complete.bash; COMP_WORDS=(dymokit expl); COMP_CWORD=1; _dymokit dymokit expl dymokit; echo ${COMPREPLY[@]}";
    assert_eq!(succeed(Command::new("bash").args(["-c", script]).current_dir(desk.path(""))), "explain\n");
}

/// These stand-ins for pip insist on a virtual environment unless told otherwise, as a user's settings may.
fn an_old_or_strict_pip_fetches_ns_3_or_is_named() {
    let desk = Desk::new();
    let fetch = |pips: &[(&str, &str)]| {
        let script = |(version, ending)| {
            format!(
                "[ $1 = --version ] && echo pip {version} && exit; [ $PIP_REQUIRE_VIRTUALENV = 0 ] && {ending}"
            )
        };
        let scripts = Vec::from_iter(pips.iter().copied().map(script));
        let commands = Vec::from_iter(scripts.iter().map(|script| ["sh", "-c", script, "pip"]));
        pip::download(&Vec::from_iter(commands.iter().map(|words| &words[..])), "ns3", &desk.path(""))
    };
    assert_eq!(fetch(&[("20.0.2", "false"), ("23.1", "true")]), Ok(()));
    assert!(fetch(&[("20.0.2", "false")]).unwrap_err().contains("Version 20.0 of pip may be too old"));
    assert!(fetch(&[("23.1", "false")]).unwrap_err().contains("Check the network"));
    assert!(fetch(&[]).unwrap_err().contains("pip is needed"));
}
