//! Finding OMNeT++ and INET, building the plugin for them, and the `opp_run` of each job.

use crate::ini::{self, lines};
use crate::launch;
use crate::sca;
use dymokit_runner::{Error, Job, Observer, Progress, Result, Simulator};
use dymokit_study::error::{BadInput, FileError};
use dymokit_study::files;
use dymokit_study::results::{Measured, NodeState};
use dymokit_study::study::Study;
use dymokit_study::world::Setup;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// An OMNeT++ with an INET, both built.
pub struct Inet {
    /// OMNeT++'s folder.
    pub omnetpp: PathBuf,
    /// INET's folder.
    pub inet: PathBuf,
    /// For the user, if this INET is newer than any that was tested. Otherwise it is empty.
    pub warning: String,
    /// Such as `INET 4.5.4 with OMNeT++ 6.1`.
    version: String,
    pub(crate) home: PathBuf,
    /// A hash of the plugin and its NED files, once it is built.
    code: String,
}

impl Inet {
    /// Looks for them as `make` does. The error says what is missing or too old.
    pub fn find(home: &Path) -> std::result::Result<Self, BadInput> {
        let found = Command::new("sh")
            .arg(home.join("tools/find-inet.sh"))
            .arg("--versions")
            .output()
            .map_err(|error| BadInput(format!("cannot run sh: {error}")))?;
        let (text, said) = (String::from_utf8_lossy(&found.stdout), String::from_utf8_lossy(&found.stderr));
        let value = |name: &str| {
            let value = text.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix('='));
            value.ok_or_else(|| BadInput(said.trim().into()))
        };
        Ok(Self {
            omnetpp: value("OMNETPP_ROOT")?.into(),
            inet: value("INET_ROOT")?.into(),
            version: format!("INET {} with OMNeT++ {}", value("INET_VERSION")?, value("OMNETPP_VERSION")?),
            warning: said.to_string(),
            home: home.to_owned(),
            code: String::new(),
        })
    }

    pub(crate) fn build_plugin(&self, observer: Observer) -> Result<PathBuf> {
        let home = &self.home;
        let plugin = home.join(format!("cpp/inet/libdymokit{}", std::env::consts::DLL_SUFFIX));
        if !plugin.exists() {
            observer(Progress::BuildingPlugin);
        }
        // Studies that start together take turns.
        files::make_folder(&home.join("out"))?;
        let path = home.join("out/make.lock");
        let _turn = fs::File::create(&path)
            .and_then(|file| file.lock().map(|()| file))
            .map_err(FileError::of("lock", &path))?;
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
        if !made.status.success() {
            let said = format!("\n{}", String::from_utf8_lossy(&made.stderr));
            return Err(Error::Program { program: format!("`make` in {}", home.display()), said });
        }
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

    fn prepare(&mut self, _: &Study, _: &Path, observer: Observer) -> Result<()> {
        self.code =
            files::hash_file(&self.build_plugin(observer)?)? + &files::hash_folder(&self.home.join("ned"))?;
        Ok(())
    }

    fn fingerprint(&self, setup: &Setup) -> String {
        format!("{} {:?}", self.code, setup.launch.is_none().then(|| lines::lines(setup, Path::new("/"))))
    }

    fn environment(&self) -> Vec<(&'static str, &Path)> {
        vec![("OMNETPP_ROOT", &self.omnetpp), ("INET_ROOT", &self.inet), ("DYMOKIT_HOME", &self.home)]
    }

    fn command(&self, job: &Job, scratch: &Path) -> Result<Command> {
        // `*eter` is a study's `meter`, or the `dymokitMeter` of any other network.
        let quoted = |path: &Path| lines::quoted(&path.to_string_lossy());
        let mut scalars = scratch.join("run.sca");
        let mut command = if let Some(launch) = &job.setup.launch {
            // The user's own statistics are kept with the results.
            let hash = job.file.file_stem().unwrap_or_default().to_string_lossy();
            let kept =
                job.file.with_file_name(format!("../scalars/{}-seed{}-{hash:.8}.sca", launch.name, job.seed));
            std::os::unix::fs::symlink(&kept, &scalars).map_err(FileError::of("write", &scalars))?;
            scalars = kept;
            let mut command = launch::command(&job.setup, launch, job.seed, scratch);
            command.args([
                "--**.pcapFile=\"\"".into(),
                format!("--*.*eter.reportNodes={}", job.setup.world.print_routes),
            ]);
            command.args(job.journal.iter().map(|file| {
                format!("--*.*eter.sceneFile={}", quoted(&Path::new(file).with_extension("scene")))
            }));
            command
        } else {
            let ini = scratch.join("omnetpp.ini");
            fs::write(&ini, ini::of_run(&job.setup, job.seed, &self.home.join("paths.ini")))
                .map_err(FileError::of("write", &ini))?;
            let mut command = Command::new(self.omnetpp.join("bin/opp_run"));
            command.args(["-u", "Cmdenv", "--**.vector-recording=false", "-f"]).arg(ini).stdin(Stdio::null());
            command
        };
        command.arg(format!("--output-scalar-file={}", quoted(&scalars)));
        if let Some(start) = &job.pcap {
            command.args([
                "--*.*.numPcapRecorders=1",
                "--**.crcMode=\"computed\"",
                "--**.checksumMode=\"computed\"",
                "--**.fcsMode=\"computed\"",
                "--**.pcapRecorder[*].verbose=false",
            ]);
            let node = if job.setup.launch.is_some() { "fullPath()" } else { "string(parentIndex())" };
            command
                .arg(format!("--**.pcapFile={} + {node} + \".pcapng\"", lines::quoted(&format!("{start}-"))));
        }
        command.args(job.journal.iter().map(|file| format!("--*.*eter.journalFile={}", lines::quoted(file))));
        Ok(command)
    }

    fn read(&self, scratch: &Path, stdout: &str) -> std::result::Result<Measured, String> {
        let run = sca::read(&scratch.join("run.sca")).map_err(|problem| problem.0)?.pop();
        if run.as_ref().is_some_and(|run| run.notes.get("finished") == Some(&0.0)) {
            return Err("it was stopped before its end".into());
        }
        let mut measured = run.and_then(|run| run.meter()).ok_or("the meter recorded nothing")?;
        let number = |word: &str| word.parse().map_err(|_| format!("`{word}` is no position"));
        let mut lines = stdout.lines();
        while let Some(line) = lines.next() {
            if let ["node", _, "is", "at", x, y] = line.split(' ').collect::<Vec<_>>()[..] {
                let routes = lines
                    .by_ref()
                    .take_while(|line| !line.is_empty())
                    .map(|line| format!("{line}\n"))
                    .collect();
                measured.nodes.push(NodeState {
                    at: [number(x)?, number(y)?],
                    routes,
                    ..NodeState::default()
                });
            }
        }
        Ok(measured)
    }
}
