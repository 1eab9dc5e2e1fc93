//! Runs on the user's own OMNeT++ and INET, through `opp_run`.

mod anf;
mod import;
mod ini;
mod lines;
mod origin;
mod sca;

pub use import::import;

use crate::home::home;
use crate::results::{Measured, NodeState};
use crate::run::{Job, Simulator};
use crate::scenario::{Setup, Source, Study};
use crate::{BadInput, files};
use anyhow::{Context, Result, bail, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

const INI: &str = "omnetpp.ini";

pub struct Inet {
    pub omnetpp: PathBuf,
    pub inet: PathBuf,
    /// Of the plugin and its NED files, once it is built.
    code: String,
}

impl Inet {
    pub fn find() -> Result<Self, BadInput> {
        let found = Command::new("sh")
            .arg(home()?.join("tools/find-inet.sh"))
            .output()
            .map_err(|error| BadInput(format!("cannot run sh: {error}")))?;
        let text = String::from_utf8_lossy(&found.stdout);
        let root = |name| text.lines().find_map(|line| line.strip_prefix(name)).map(PathBuf::from);
        let (omnetpp, inet) = root("OMNETPP_ROOT=")
            .zip(root("INET_ROOT="))
            .ok_or_else(|| BadInput(String::from_utf8_lossy(&found.stderr).trim().into()))?;
        Ok(Self { omnetpp, inet, code: String::new() })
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
        let omnetpp = fs::read_to_string(self.omnetpp.join("Version")).unwrap_or_default();
        let header = fs::read_to_string(self.inet.join("src/inet/common/INETDefs.h")).unwrap_or_default();
        let patch = header.lines().find_map(|line| {
            u8::from_str_radix(
                line.strip_prefix("#define INET_PATCH_LEVEL")?.trim().trim_start_matches("0x"),
                16,
            )
            .ok()
        });
        format!(
            "INET 4.5.{} with OMNeT++ {}",
            patch.map_or("x".into(), |patch| patch.to_string()),
            omnetpp.trim().trim_start_matches("omnetpp-")
        )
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
    write_unless_edited(&anf, ["<!--", " -->"], &origin, &anf::anf(&study), force)?;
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
    write_unless_edited(&folder.join(INI), ["#", ""], origin, &ini::ini(study, &absolute, &paths), force)
}

/// The first line holds a hash of the rest, by which a file that someone has changed is known.
fn write_unless_edited(
    path: &Path,
    [open, close]: [&str; 2],
    origin: &str,
    body: &str,
    force: bool,
) -> Result<()> {
    let stamp = |body: &str| format!("({:.12})", files::hash(body));
    let old = fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).replace("\r\n", "\n"));
    if !force
        && old.is_ok_and(|old| old.split_once('\n').is_none_or(|(first, rest)| !first.contains(&stamp(rest))))
    {
        bail!(BadInput(format!(
            "{} has edits that would be lost: move it, choose another --out, or export with --force",
            path.display()
        )));
    }
    files::write_atomically(
        path,
        format!("{open} Written by dymokit{} {}{close}\n{body}", origin.replace("--", "-"), stamp(body)),
    )
}
