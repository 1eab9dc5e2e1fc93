//! Running plain `opp_run`, and reading the scalars that it records.

use crate::needs::inet;
use crate::rig::{Desk, checkout};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// `opp_run`, once the command has built the plugin.
pub static OPP_RUN: LazyLock<PathBuf> = LazyLock::new(|| {
    Desk::with(include_str!("chain.toml")).run("inet", "--quick");
    inet().omnetpp.join("bin/opp_run")
});

/// Cmdenv prints this before each run, and then `NAME, run #N...`.
pub const NEXT_RUN: &str = "Preparing for running configuration";

pub struct Run {
    pub printed: String,
    /// By module and name, without the network's.
    scalars: BTreeMap<String, f64>,
}

impl Run {
    #[track_caller]
    pub fn new(folder: &Path, options: &str) -> Self {
        let [run] = Self::each(folder, options);
        run
    }

    /// The runs follow one another in one process, as they do in the IDE. That also spares loading INET for each.
    #[track_caller]
    pub fn each<const N: usize>(folder: &Path, options: &str) -> [Self; N] {
        Self::with(Command::new(&*OPP_RUN), folder, options)
    }

    #[track_caller]
    pub fn with<const N: usize>(mut command: Command, folder: &Path, options: &str) -> [Self; N] {
        let desk = Desk::new();
        let log = fs::File::create(desk.path("log")).unwrap();
        command
            .current_dir(folder)
            .args(["-u", "Cmdenv", "--**.vector-recording=false"])
            .args(options.split_whitespace())
            .arg(format!("--output-scalar-file=\"{}\"", desk.path("${runnumber}.sca").display()));
        let status = command.stdout(log.try_clone().unwrap()).stderr(log).status().unwrap();
        let printed = desk.read("log");
        assert!(status.success(), "{command:?}\n{printed}");
        let (start, rest) = printed.split_once(NEXT_RUN).unwrap();
        let scalar = |line: &str| {
            let (name, value) = line.strip_prefix("scalar ")?.split_once('.')?.1.rsplit_once(' ')?;
            Some((name.replace('"', ""), value.parse().ok()?))
        };
        let runs = rest.split(NEXT_RUN).map(|part| {
            let number = part.split(['#', '.']).nth(1).unwrap();
            let scalars = desk.read(&format!("{number}.sca")).lines().filter_map(scalar).collect();
            Self { printed: format!("{start}{part}"), scalars }
        });
        Vec::from_iter(runs).try_into().unwrap_or_else(|_| panic!("these are not {N} runs:\n{printed}"))
    }

    #[track_caller]
    pub fn get(&self, name: &str) -> f64 {
        *self.scalars.get(name).unwrap_or_else(|| panic!("no scalar {name}"))
    }

    pub fn sum(&self, ending: &str) -> f64 {
        self.scalars.iter().filter(|(name, _)| name.ends_with(ending)).map(|(_, value)| value).sum()
    }

    #[track_caller]
    pub fn answers(&self, app: &str) -> f64 {
        self.get(&format!("{app} pingRxSeq:count"))
    }

    /// What dymokit warned of, one warning on a line.
    pub fn warnings(&self) -> String {
        crate::rig::warnings(&self.printed)
    }
}

/// The lines that the README tells a user to add.
pub fn readme_lines() -> String {
    let readme = fs::read_to_string(checkout("README.md")).unwrap();
    let lines = readme.split("```ini\n").nth(1).unwrap().split("```").next().unwrap();
    lines.replace("DYMOKIT", &checkout("").display().to_string())
}

/// The options with which a user's project runs on INET before it has dymokit. `own` is its NED folder.
pub fn inet_options(own: &str) -> String {
    let source = inet().root.join("src");
    format!("-l {0}/INET -n {own};{0}", source.display())
}

/// A copy of the files in a folder, each changed by `edit`.
pub fn copy_of(folder: &Path, edit: impl Fn(String) -> String) -> Desk {
    let desk = Desk::new();
    for entry in fs::read_dir(folder).unwrap().flatten() {
        if let Ok(text) = fs::read_to_string(entry.path()) {
            fs::write(desk.path("").join(entry.file_name()), edit(text)).unwrap();
        }
    }
    desk
}

/// A copy of `field`, the project that has the users' networks, with its radio under this INET's name.
pub fn field() -> Desk {
    let radio = if inet().version >= [4, 6, 0] { "\"GenericUnitDiskRadio\"" } else { "\"UnitDiskRadio\"" };
    let desk = copy_of(&checkout("rust/cli/tests/field"), |text| text.replace("\"UnitDiskRadio\"", radio));
    desk.write("general.ini", format!("[General]\n{}{}", readme_lines(), desk.read("general.ini")));
    desk
}
