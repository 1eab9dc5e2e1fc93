//! Running plain `opp_run`, and reading the scalars that it records.

use crate::needs::inet;
use crate::rig::{Desk, checkout, succeed};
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

pub struct Run {
    pub printed: String,
    /// By module and name, without the network's.
    scalars: BTreeMap<String, f64>,
}

impl Run {
    #[track_caller]
    pub fn new(folder: &Path, options: &str) -> Self {
        Self::with(Command::new(&*OPP_RUN), folder, options)
    }

    #[track_caller]
    pub fn with(mut command: Command, folder: &Path, options: &str) -> Self {
        let desk = Desk::new();
        command
            .current_dir(folder)
            .args(["-u", "Cmdenv", "--**.vector-recording=false"])
            .args(options.split_whitespace());
        let printed =
            succeed(command.arg(format!("--output-scalar-file=\"{}\"", desk.path("run.sca").display())));
        let scalar = |line: &str| {
            let (name, value) = line.strip_prefix("scalar ")?.split_once('.')?.1.rsplit_once(' ')?;
            Some((name.replace('"', ""), value.parse().ok()?))
        };
        Self { printed, scalars: desk.read("run.sca").lines().filter_map(scalar).collect() }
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
