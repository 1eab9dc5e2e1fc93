//! What a test needs of the machine, and the reason that it is skipped without.

use crate::rig::{checkout, is_set, text};
use libtest_mimic::{Completion, Trial};
use std::path::PathBuf;
use std::process::Command;
use std::sync::LazyLock;
use std::{env, fs};

/// The commit whose programs and files must keep working.
pub const RELEASE: &str = "163ad80";

const NS3_VERSION: &str = env!("DYMOKIT_NS3_VERSION");
pub const HAS_NS3: bool = !NS3_VERSION.is_empty();

pub struct Inet {
    pub omnetpp: PathBuf,
    pub root: PathBuf,
    /// Such as `[4, 5, 4]`.
    pub version: [u32; 3],
}

static INET: LazyLock<Result<Inet, String>> = LazyLock::new(|| {
    let found = Command::new("sh").arg(checkout("tools/find-inet.sh")).arg("--versions").output().unwrap();
    let said = text(&found);
    let value = |name| said.lines().find_map(|line| line.strip_prefix(name)).ok_or(said.trim());
    let numbers: Vec<_> = value("INET_VERSION=")?.split('.').map(|part| part.parse().unwrap()).collect();
    Ok(Inet {
        omnetpp: value("OMNETPP_ROOT=")?.into(),
        root: value("INET_ROOT=")?.into(),
        version: numbers.try_into().unwrap(),
    })
});

/// For a test that needs `inet`.
pub fn inet() -> &'static Inet {
    INET.as_ref().unwrap()
}

/// The folder of a Veins that is built, with its `veins_inet`, for that INET.
pub fn veins() -> Option<PathBuf> {
    env::var_os("VEINS_ROOT").filter(|_| INET.is_ok()).map(PathBuf::from)
}

fn is_on_path(program: &str) -> bool {
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|folder| folder.join(program).is_file())
}

fn has_feature(name: &str) -> bool {
    let features = fs::read_to_string(inet().root.join("src/inet/features.h")).unwrap_or_default();
    features.split_whitespace().any(|word| word.strip_prefix("INET_WITH_") == Some(name))
}

/// Valgrind 3.19 gives up on the DWARF 5 that clang 14 writes, and on the AVX-512 that `-march=native` may bring.
fn valgrind_reads_inet() -> bool {
    let mut valgrind = Command::new("valgrind");
    valgrind.args(["--quiet", "--tool=none"]).arg(inet().omnetpp.join("bin/opp_run"));
    let said = text(&valgrind.arg("-l").arg(inet().root.join("src/INET")).arg("-v").output().unwrap());
    !["debuginfo reader", "unhandled dwarf2", "Illegal opcode"].iter().any(|sign| said.contains(sign))
}

/// Why a test with these needs cannot run here. A need is `inet`, `ns3`, `reference_ns3`, `veins`, `release`, `data`, `root`, a program, or
/// after `inet` one of its features, spelt as after `INET_WITH_`.
fn obstacle(needs: &[&str]) -> Option<String> {
    let on_inet = needs.contains(&"inet");
    needs.iter().find_map(|&need| {
        let (met, reason) = match need {
            "inet" => return INET.as_ref().err().cloned(),
            "ns3" => (HAS_NS3, "this dymokit was built without ns-3".into()),
            "reference_ns3" => {
                (NS3_VERSION == "3.44", "only ns-3.44 draws the recorded random numbers".into())
            }
            "veins" => (veins().is_some(), "it needs INET, and Veins named in VEINS_ROOT".into()),
            "release" => {
                let found =
                    Command::new("git").current_dir(checkout("")).args(["cat-file", "-e", RELEASE]).output();
                (
                    found.is_ok_and(|out| out.status.success()),
                    format!("git does not have the commit {RELEASE}"),
                )
            }
            "data" => (checkout("../shared/data").is_dir(), "../shared/data is absent".into()),
            "root" => {
                let unshared = Command::new("unshare").args(["--mount", "--uts", "true"]).output();
                (unshared.is_ok_and(|out| out.status.success()), "`unshare` needs root".into())
            }
            "valgrind" if on_inet && is_on_path(need) => {
                (valgrind_reads_inet(), "this valgrind cannot run this build of the simulator".into())
            }
            "charttool" => {
                let mut python = Command::new("python3");
                python
                    .env("PYTHONPATH", inet().omnetpp.join("python"))
                    .args(["-c", "import omnetpp.scave.analysis, scipy"]);
                (
                    python.output().is_ok_and(|out| out.status.success()),
                    "python3 lacks what OMNeT++'s charts need".into(),
                )
            }
            // It is a feature that defines no macro.
            "Gpsr" => {
                let states = fs::read_to_string(inet().root.join(".oppfeaturestate")).unwrap_or_default();
                (!states.contains(r#"id="Gpsr" enabled="false""#), "INET was built without Gpsr".into())
            }
            feature if feature.starts_with(char::is_uppercase) => {
                (!on_inet || has_feature(feature), format!("INET was built without INET_WITH_{feature}"))
            }
            program => (is_on_path(program), format!("{program} is not installed")),
        };
        (!met).then_some(reason)
    })
}

pub fn trial(
    module: &str,
    name: &str,
    needs: &[&'static str],
    test: impl FnOnce() + Send + 'static,
) -> Trial {
    let needs = needs.to_vec();
    Trial::ignorable_test(format!("{}::{name}", module.trim_start_matches("cli::")), move || {
        match obstacle(&needs) {
            Some(reason) if needs.contains(&"inet") && is_set("DYMOKIT_REQUIRE_INET") => {
                Err(format!("DYMOKIT_REQUIRE_INET is set, and this test cannot run: {reason}").into())
            }
            Some(reason) => Ok(Completion::ignored_with(reason)),
            None => {
                test();
                Ok(Completion::Completed)
            }
        }
    })
}
