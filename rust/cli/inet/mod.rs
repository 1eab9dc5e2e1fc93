//! Runs on the user's own OMNeT++ and INET, through `opp_run`.

mod anf;
mod import;
mod ini;
mod lines;
mod names;
mod origin;
mod sca;
mod stamp;

pub use import::import;

use crate::home::home;
use crate::results::{Measured, NodeState};
use crate::run::{Job, Simulator};
use crate::scenario::{Setup, Source, Study};
use crate::{BadInput, files};
use anyhow::{Context, Result, ensure};
use stamp::Stamp;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const INI: &str = "omnetpp.ini";

pub struct Inet {
    pub omnetpp: PathBuf,
    pub inet: PathBuf,
    /// Such as `INET 4.5.4 with OMNeT++ 6.1`.
    version: String,
    /// Of the plugin and its NED files, once it is built.
    code: String,
}

impl Inet {
    pub fn find() -> Result<Self, BadInput> {
        let found = Command::new("sh")
            .arg(home()?.join("tools/find-inet.sh"))
            .arg("--versions")
            .output()
            .map_err(|error| BadInput(format!("cannot run sh: {error}")))?;
        let (text, said) = (String::from_utf8_lossy(&found.stdout), String::from_utf8_lossy(&found.stderr));
        let value = |name: &str| {
            let value = text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('='));
            value.ok_or_else(|| BadInput(said.trim().into()))
        };
        let inet = Self {
            omnetpp: value("OMNETPP_ROOT")?.into(),
            inet: value("INET_ROOT")?.into(),
            version: format!("INET {} with OMNeT++ {}", value("INET_VERSION")?, value("OMNETPP_VERSION")?),
            code: String::new(),
        };
        // The warning that this INET is untested.
        eprint!("{said}");
        Ok(inet)
    }

    fn build_plugin(&self, home: &Path) -> Result<PathBuf> {
        let plugin = home.join(format!("cpp/inet/libdymokit{}", std::env::consts::DLL_SUFFIX));
        if !plugin.exists() {
            eprintln!("Building the INET plugin, which takes a few minutes once.");
        }
        // Studies that start together take turns.
        fs::create_dir_all(home.join("out"))?;
        let lock = fs::File::create(home.join("out/make.lock"))?;
        lock.lock()?;
        let jobs = std::thread::available_parallelism().map_or(1, usize::from);
        let made = Command::new("make")
            .arg(format!("-j{jobs}"))
            .arg("MODE=release")
            .current_dir(home)
            .stdout(Stdio::null())
            .output();
        let made = made.map_err(|error| {
            BadInput(format!("cannot run make: {error}; install it (Debian: apt install make)"))
        })?;
        ensure!(
            made.status.success(),
            "`make` failed in {}:\n{}",
            home.display(),
            String::from_utf8_lossy(&made.stderr)
        );
        Ok(plugin)
    }
}

impl Simulator for Inet {
    fn name(&self) -> &'static str {
        "inet"
    }

    fn version(&self) -> String {
        self.version.clone()
    }

    fn prepare(&mut self, study: &Study, out: &Path) -> Result<()> {
        let home = home()?;
        self.code = files::hash_file(&self.build_plugin(home)?)? + &files::hash_file(&home.join("ned"))?;
        write_ini(study, "", out, false)
    }

    fn fingerprint(&self, setup: &Setup) -> String {
        format!("{} {:?}", self.code, lines::lines(setup, Path::new("/")))
    }

    fn command(&self, job: &Job, scratch: &Path) -> Result<Command> {
        let mut command = Command::new(self.omnetpp.join("bin/opp_run"));
        let ini = scratch.join(INI);
        fs::write(&ini, ini::of_run(&job.setup, job.seed, &home()?.join("paths.ini")))
            .with_context(|| format!("cannot write {}", ini.display()))?;
        command.args(["-u", "Cmdenv", "-f"]).arg(ini).stdin(Stdio::null());
        command.arg(format!(
            "--output-scalar-file={}",
            lines::quoted(&scratch.join("run.sca").to_string_lossy())
        ));
        command.arg("--**.vector-recording=false");
        if let Some(start) = &job.pcap {
            command.args([
                "--*.node[*].numPcapRecorders=1",
                "--**.crcMode=\"computed\"",
                "--**.checksumMode=\"computed\"",
                "--**.fcsMode=\"computed\"",
                "--**.pcapRecorder[*].verbose=false",
            ]);
            command.arg(format!("--**.pcapFile=\"{start}-\" + string(parentIndex()) + \".pcapng\""));
        }
        command.args(job.journal.iter().map(|file| format!("--*.meter.journalFile={}", lines::quoted(file))));
        Ok(command)
    }

    fn read(&self, scratch: &Path, stdout: &str) -> Result<Measured> {
        let run = sca::read(&scratch.join("run.sca"))?.pop();
        let mut measured = run.and_then(|run| run.meter()).context("the meter recorded nothing")?;
        let mut lines = stdout.lines();
        while let Some(line) = lines.next() {
            if let ["node", _, "is", "at", x, y] = line.split(' ').collect::<Vec<_>>()[..] {
                let routes = lines
                    .by_ref()
                    .take_while(|line| !line.is_empty())
                    .map(|line| format!("{line}\n"))
                    .collect();
                measured.nodes.push(NodeState {
                    at: [x.parse()?, y.parse()?],
                    routes,
                    ..NodeState::default()
                });
            }
        }
        Ok(measured)
    }
}

pub fn export(mut study: Study, source: &Source, folder: &Path, force: bool) -> Result<()> {
    study.keep_runnable("inet").inspect(|note| eprintln!("{note}"));
    fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
    let origin =
        format!(" from {}", lines::quoted(&source.path.file_name().unwrap_or_default().to_string_lossy()));
    write_ini(&study, &origin, folder, force)?;
    let anf = folder.join(files::UniqueNames::default().make(&study.questions.name) + ".anf");
    Stamp::Xml.write_unless_edited(&anf, &origin, &anf::anf(&study), force)?;
    println!("Wrote {} and {}", folder.join(INI).display(), anf.display());
    if !home()?.join("paths.ini").exists() {
        println!(
            "To run it, build the plugin first: make -C {}",
            files::shell_word(&home()?.to_string_lossy())
        );
    }
    Ok(())
}

fn write_ini(study: &Study, origin: &str, folder: &Path, force: bool) -> Result<()> {
    let (home, absolute) = (home()?, folder.canonicalize()?);
    let paths = home.join("paths.ini");
    let paths =
        pathdiff::diff_paths(&paths, &absolute).filter(|_| absolute.starts_with(home)).unwrap_or(paths);
    Stamp::Ini.write_unless_edited(&folder.join(INI), origin, &ini::ini(study, &absolute, &paths), force)
}
