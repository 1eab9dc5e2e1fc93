//! `--on slurm`, against a real Slurm of one node that the test starts for itself.

use crate::rig::{Background, Desk, RADIO, succeed, text, wait_for, without_costs};
use crate::site::site;
use std::net::TcpListener;
use std::process::{Command, Stdio};
use tempfile::TempDir;

trials! {
    (both root slurmctld slurmd): a_sweep_that_is_left_and_loses_a_task_gives_the_local_runs_csv;
    (inet root slurmctld slurmd): a_user_s_ini_gives_the_local_runs_csv;
    (ns3): without_slurm_the_remedy_is_named, a_site_s_limit_and_its_other_cluster_are_heeded, records_that_show_late_are_not_taken_for_lost;
}

struct Cluster {
    _daemons: Vec<Background>,
    folder: TempDir,
}

impl Cluster {
    fn start() -> Self {
        let folder = TempDir::new().unwrap();
        let free = [0; 2].map(|_| TcpListener::bind("127.0.0.1:0").unwrap());
        let ([controller, node], dir) =
            (free.map(|socket| socket.local_addr().unwrap().port()), folder.path().display());
        // An array of three, so that tasks have several runs each.
        let config = format!(
            "ClusterName=test SlurmctldHost=localhost SlurmctldPort={controller} SlurmdPort={node}
            CommunicationParameters=NoCtldInAddrAny,NoInAddrAny AuthType=auth/none CredType=cred/none
            ProctrackType=proctrack/linuxproc TaskPlugin=task/none MpiDefault=none SelectType=select/cons_tres
            SelectTypeParameters=CR_CPU SlurmdParameters=config_overrides MaxArraySize=3 SlurmUser=root
            SchedulerParameters=batch_sched_delay=0,sched_interval=1 StateSaveLocation={dir} SlurmdSpoolDir={dir}/spool
            SlurmctldPidFile={dir}/controller.pid SlurmdPidFile={dir}/node.pid"
        );
        let config = config.split_whitespace().collect::<Vec<_>>().join("\n")
            + "\nNodeName=localhost CPUs=2\nPartitionName=all Nodes=ALL Default=YES\n";
        std::fs::write(folder.path().join("slurm.conf"), config).unwrap();
        let mut cluster = Self { _daemons: Vec::new(), folder };
        for daemon in ["slurmctld", "slurmd"] {
            // Each listens at its host name's address, so under this name on the loopback alone.
            let mut command = Command::new("unshare");
            command.args(["--uts", "sh", "-c", &format!("hostname localhost && exec {daemon} -D")]);
            cluster._daemons.push(Background(
                cluster.on(&mut command).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap(),
            ));
        }
        wait_for("the node is up", || cluster.ask("sinfo --noheader --format=%t").trim() == "idle");
        let sockets = std::fs::read_to_string("/proc/net/tcp").unwrap();
        assert!(
            [controller, node]
                .iter()
                .all(|port| sockets.contains(&format!(" 0100007F:{port:04X} 00000000:0000 0A")))
        );
        cluster
    }

    fn on<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("SLURM_CONF", self.folder.path().join("slurm.conf"))
    }

    fn ask(&self, words: &str) -> String {
        let (program, arguments) = words.split_once(' ').unwrap();
        text(&self.on(Command::new(program).args(arguments.split(' '))).output().unwrap())
    }
}

fn a_sweep_that_is_left_and_loses_a_task_gives_the_local_runs_csv(sim: &str) {
    let scenario = format!(
        r#"name = "sweep"
        duration = "30s"
        seeds = 3
        protocols = ["dymo"]
        sweep.speed = ["5m/s", "30m/s"]
        {RADIO}
        mobility = {{ model = "random-waypoint", nodes = 12, field = [600, 600], speed = "$speed" }}
        flow = {{ count = 3, size = "512B", interval = "100ms" }}"#
    );
    let (local, desk, cluster) =
        (Desk::with(&scenario).run(sim, ""), Desk::with(&scenario), Cluster::start());
    let run = |more: &str| {
        let mut command = desk.command(&format!("run . --out out --sim {sim} --on slurm {more}"));
        // Such a filter would hide the array from squeue.
        cluster.on(&mut command).env("SQUEUE_STATES", "COMPLETED");
        command
    };
    assert!(text(&run("--sbatch=--partition=absent").output().unwrap()).contains("invalid partition"));

    // Held, so that nothing runs until the first command has gone and the second has come.
    let first =
        Background(run("--sbatch=--hold --sbatch=--export=NONE").stderr(Stdio::null()).spawn().unwrap());
    let mut id = String::new();
    wait_for("it is submitted", || {
        id = cluster.ask("squeue --noheader --format=%F").trim().into();
        !id.is_empty()
    });
    drop(first);
    let log = std::fs::File::create(desk.path("log")).unwrap();
    let mut second = Background(run("").stdout(Stdio::null()).stderr(log).spawn().unwrap());
    wait_for("it is followed", || desk.read("log").contains(&format!("Following Slurm job {id}")));
    cluster.ask(&format!("scontrol release {id}"));
    wait_for("a task has started", || desk.path(&format!("out/slurm/{id}_0.log")).exists());
    cluster.ask(&format!("scancel {id}_0"));

    assert!(second.0.wait().unwrap().success(), "{}", desk.read("log"));
    assert!(desk.read("log").contains("lost or crashed runs again"), "{}", desk.read("log"));
    assert_eq!(without_costs(desk.rows("out/runs.csv")), without_costs(local));
    assert!(succeed(&mut run("")).contains("0 to run, 6 finished before"));
}

fn a_user_s_ini_gives_the_local_runs_csv() {
    let (desk, cluster) = (site(""), Cluster::start());
    let [local, remote] = ["local", "slurm"].map(|on| {
        let words = format!("run omnetpp.ini --config Plain --protocol aodv --seeds 2 --on {on} --out {on}");
        succeed(cluster.on(&mut desk.command(&words)).env("XDG_CACHE_HOME", desk.path("cache")));
        without_costs(desk.rows(&format!("{on}/runs.csv")))
    });
    assert_eq!((remote.len(), remote), (2, local));
}

fn without_slurm_the_remedy_is_named() {
    let desk = Desk::with_template();
    let output = desk.command("run . --sim ns3 --on slurm").env("PATH", "").output().unwrap();
    assert!(text(&output).contains("a machine that submits Slurm jobs") && output.status.code() == Some(2));
    assert!(desk.refusal("run . --sbatch=--hold").contains("--sbatch needs --on slurm"));
}

/// One node cannot have a second cluster, so these three commands stand in. They answer as Slurm's manual says.
fn a_site_s_limit_and_its_other_cluster_are_heeded() {
    let desk = Desk::with_template();
    let scripts = [
        (
            "sbatch",
            r#"for word; do case $word in --array=*) last=${word#*=0-} ;; --wrap=*) task=${word#*=} ;; esac; done
            [ "$last" -lt 2 ] || { echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2; exit 1; }
            echo x >>"$MARK.count"; touch "$MARK"
            (sleep 1; for n in $(seq 0 "$last"); do SLURM_ARRAY_TASK_ID=$n sh -c "$task"; done; rm "$MARK") >/dev/null 2>&1 &
            echo "7;far""#,
        ),
        ("squeue", r#"[ "$1" = --clusters=far ] || exit 0; echo "CLUSTER: far"; [ ! -e "$MARK" ] || echo 7"#),
        ("scontrol", "true"),
    ];
    let run = |more: &str| with_stand_ins(&desk, &scripts, &format!("--sbatch=-Mfar {more}"));
    assert!(text(&run("")).contains("`--tasks N` makes the same runs with fewer"));
    assert!(run("--tasks 2").status.success());
    assert_eq!((desk.read("queued.count").as_str(), desk.finished_runs()), ("x\n", 9));
}

/// As on NFS, the runs' records show only some seconds after their array has left the queue.
fn records_that_show_late_are_not_taken_for_lost() {
    let sbatch = r#"for word; do case $word in --wrap=*) task=${word#*=} ;; esac; done
        [ -e "$MARK" ] || (sleep 4; SLURM_ARRAY_TASK_ID=0 sh -c "$task") >/dev/null 2>&1 &
        sleep 0.2; touch "$MARK"; echo 7"#;
    let desk = Desk::with_template();
    let output = with_stand_ins(
        &desk,
        &[("sbatch", sbatch), ("squeue", "true"), ("scontrol", "true")],
        "--tasks 1 --seeds 1",
    );
    assert!(output.status.success(), "{}", text(&output));
    assert_eq!(desk.rows("out/runs.csv").iter().filter(|row| row.0["status"] == "done").count(), 3);
}

/// Runs the desk's study with these scripts for Slurm's commands. They may keep their state in the file `$MARK`.
fn with_stand_ins(desk: &Desk, scripts: &[(&str, &str)], more: &str) -> std::process::Output {
    for (name, script) in scripts {
        desk.write(name, format!("#!/bin/sh\n{script}\n"));
        succeed(Command::new("chmod").arg("+x").arg(desk.path(name)));
    }
    let path = format!("{}:{}", desk.path("").display(), std::env::var("PATH").unwrap());
    let mut command = desk.command(&format!("run . --sim ns3 --out out --on slurm {more}"));
    command.env("PATH", path).env("MARK", desk.path("queued")).output().unwrap()
}
