//! Extensions from outside, as an author makes and runs them.

use crate::opp::{OPP_RUN, Run, copy_of, inet_options, readme_lines};
use crate::rig::{Desk, RADIO, Row, checkout, succeed, text, without_costs};
use std::fs;
use std::process::Command;

trials! {
    (both python3): gossip_in_each_language_gives_the_built_in_one_s_runs, every_hook_is_called_alike_in_each_language,
        an_edited_extension_is_run_again, a_failure_in_a_run_names_the_extension_and_its_line;
    (ns3 python3): results_load_no_code_unless_asked_to, a_run_imports_packages_keeps_its_files_and_sees_no_other_s;
    (inet python3): an_extension_loads_into_a_plain_project;
    (python3): a_mistake_names_the_extension_and_its_place, a_new_extension_is_named_after_its_folder_and_replaces_nothing;
}

const LANGUAGES: [&str; 3] = ["rust", "cpp", "python"];
const FILES: [&str; 3] = ["extension.rs", "extension.cc", "extension.py"];

fn new(desk: &Desk, language: &str, folder: &str) {
    succeed(&mut desk.command(&format!("new --extension {language} {folder}")));
}

fn edit(desk: &Desk, file: &str, old: &str, new: &str) {
    assert!(desk.read(file).contains(old), "{file} has no `{old}`");
    desk.write(file, desk.read(file).replace(old, new));
}

/// Sixteen nodes, which each reach the eight around them. `keys` come first.
fn grid(keys: &str) -> String {
    format!(
        "name = 'grid'\nduration = '6s'\n{keys}\n{RADIO}\n\
         mobility = {{ model = 'grid', nodes = 16, columns = 4, spacing = '170m' }}\n\
         flow = {{ from = 0, to = 15, size = 64, interval = '250ms', start = '1s', stop = '5s' }}\n"
    )
}

fn unnamed(row: Row) -> Row {
    Row(row.0.into_iter().filter(|(column, _)| column != "protocol").collect())
}

fn gossip_in_each_language_gives_the_built_in_one_s_runs(sim: &str) {
    let desk = Desk::with(grid(
        "extension = ['rust', 'cpp', 'python']\nseeds = 2\n\
         protocols = ['dymo+gossip', 'dymo+rust', 'dymo+cpp', 'dymo+python', 'dymo']\n\
         parameters = { gossipProbability = 0.6, rustProbability = 0.6, cppProbability = '60%', pythonProbability = 0.6 }",
    ));
    for (language, file) in LANGUAGES.iter().zip(FILES) {
        new(&desk, language, language);
        assert!(desk.read(&format!("{language}/{file}")).lines().count() <= 60);
    }
    let rows = Vec::from_iter(without_costs(desk.run(sim, "")).into_iter().map(unnamed));
    let (built_in, plain) = (&rows[..2], &rows[8..]);
    rows[2..8].chunks(2).for_each(|outside| assert_eq!(outside, built_in));
    assert!(built_in[0].number("rreq_tx") < plain[0].number("rreq_tx"));
}

/// `hooks/` has one extension in each language. It uses every hook and request, and records what it is shown.
fn every_hook_is_called_alike_in_each_language(sim: &str) {
    let runs = FILES.map(|file| {
        let desk = Desk::with(grid(
            "extension = '.'\nprotocols = ['dymo+hooks', 'aodv+hooks']\nenergy.battery = '100J'\n\
             event = [{ at = '3s', node = '5', do = 'move', to = [2000, 0] }, { at = '3s', node = '10', do = 'move', to = [3000, 0] }]",
        ));
        fs::copy(checkout(&format!("rust/cli/tests/hooks/{file}")), desk.path(file)).unwrap();
        let rows = without_costs(desk.run(sim, ""));
        assert!(desk.read("out/results.json").contains("the MAC is"));
        rows
    });
    assert!(runs[0] == runs[1] && runs[0] == runs[2], "{runs:#?}");
    for row in &runs[0] {
        let sums =
            Vec::from_iter(row.0.keys().filter(|key| key.starts_with("hooks_") && key.ends_with("_sum")));
        assert!(sums.len() == 18 && sums.iter().all(|sum| row.number(sum) > 0.0), "{row:?}");
        assert!(row.number("delivered") > 0.0 && row.number("drop_extension") == 1.0, "{row:?}");
        assert!((0.9..1.0).contains(&row.number("hooks_energy_mean")), "{row:?}");
        assert!(
            row.number("hooks_finished_sum") == 16.0 * 6.0 && row.number("hooks_cost_mean") > 27e6,
            "{row:?}"
        );
        // Only data arrives, in packets of 92 B. Those from their source count one more.
        assert!((92.0..93.0).contains(&row.number("hooks_arrived_mean")), "{row:?}");
        row.assert_every_packet_is_accounted_for();
    }
}

fn an_edited_extension_is_run_again(sim: &str) {
    let desk = Desk::with(grid("extension = 'idea'\nprotocols = ['dymo', 'dymo+idea']"));
    new(&desk, "python", "idea");
    let run = || succeed(&mut desk.command(&format!("run . --out out --sim {sim}")));
    assert!(run().contains("This scenario runs the code in"));
    assert!(run().contains("0 to run, 2 finished before"));
    edit(&desk, "idea/extension.py", "0.7, 0, 1", "1, 0, 1");
    assert!(run().contains("1 to run, 1 finished before"));
    fs::create_dir(desk.path("idea/data")).unwrap();
    edit(&desk, "idea/extension.py", "1, 0, 1", "float(open(__file__[:-12] + 'data/chance').read()), 0, 1");
    for chance in ["0.5", "1"] {
        desk.write("idea/data/chance", chance);
        assert!(run().contains("1 to run, 1 finished before"));
    }
    let rows = desk.rows("out/runs.csv");
    assert_eq!(rows[0].number("rreq_tx"), rows[1].number("rreq_tx"));
}

fn a_failure_in_a_run_names_the_extension_and_its_line(sim: &str) {
    let desk = Desk::with(grid("extension = 'idea'\nprotocols = ['dymo+idea']"));
    new(&desk, "python", "idea");
    edit(&desk, "idea/extension.py", "return Answer.YES", "return 1 / 0");
    let output = desk.command(&format!("run . --out out --sim {sim}")).output().unwrap();
    let said = text(&output);
    assert_eq!(output.status.code(), Some(1));
    assert!(said.contains("the extension `idea` failed in `relay` on 10."), "{said}");
    assert!(said.contains("extension.py:26: ZeroDivisionError") && !said.contains("msg="), "{said}");
}

const LEARNER: &str = r#"
import atexit, pathlib, time
from dymokit import Extension
from rules.saving import TEXT

LEARNT = pathlib.Path(__file__).parent / "data/learnt"
LOG = open(pathlib.Path(__file__).parent / "log", "w")

class Learner(Extension):
    name = "learner"

    def __init__(self, setup):
        setup.statistic("found")

    def started(self, node):
        node.record("found", LEARNT.exists() + 10 * (LEARNT.parent / "deep/given").exists())
        print("started")
        atexit.register(lambda: (time.sleep(0.02), LEARNT.write_text(TEXT)))
        LOG.write("never closed")
"#;

fn a_run_imports_packages_keeps_its_files_and_sees_no_other_s() {
    let desk = Desk::with(grid("extension = '.'\nprotocols = ['dymo+learner']\nseeds = 2"));
    ["rules", "data/deep"].iter().for_each(|folder| fs::create_dir_all(desk.path(folder)).unwrap());
    desk.write("extension.py", LEARNER);
    desk.write("rules/saving.py", "TEXT = 'saved'");
    desk.write("data/deep/given", "");
    assert!(desk.run("ns3", "--jobs 1").iter().all(|row| row.number("learner_found_mean") == 10.0));
    let all = walkdir::WalkDir::new(desk.path("out/runs")).into_iter().flatten();
    let kept = Vec::from_iter(all.filter_map(|file| fs::read_to_string(file.path()).ok()));
    let count = |ending| kept.iter().filter(|text| text.ends_with(ending)).count();
    assert_eq!(
        [count("saved"), count("started\n"), count("never closed"), count("TEXT = 'saved'")],
        [2, 2, 2, 0]
    );
    assert!(succeed(&mut desk.command("run . --out out --sim ns3")).contains("0 to run, 2 finished before"));
}

fn results_load_no_code_unless_asked_to() {
    let desk = Desk::with(grid("extension = 'idea'\nprotocols = ['dymo+idea']"));
    new(&desk, "python", "idea");
    desk.run("ns3", "");
    desk.write("idea/extension.py", desk.read("idea/extension.py") + "open('loaded', 'w')\n");
    succeed(&mut desk.command("report out"));
    for command in ["explain out", "replay out"] {
        assert!(desk.refusal(command).contains("add --load-code"));
    }
    assert!(!desk.path("loaded").exists());
    assert!(succeed(&mut desk.command("explain out --load-code")).contains("100"));
    assert!(desk.path("loaded").exists());
}

fn an_extension_loads_into_a_plain_project() {
    let desk = copy_of(&checkout("rust/cli/tests/project"), |text| text);
    desk.write(
        "omnetpp.ini",
        desk.read("omnetpp.ini") + "**.routing.extensions = \"idea\"\n" + &readme_lines(),
    );
    new(&desk, "cpp", "idea");
    let run = |options: &str| Run::new(&desk.path(""), &format!("{} {options}", inet_options(".")));
    let error = |options: &str| {
        let words = format!("-u Cmdenv {} {options}", inet_options("."));
        text(
            &Command::new(&*OPP_RUN)
                .current_dir(desk.path(""))
                .args(words.split_whitespace())
                .output()
                .unwrap(),
        )
    };
    let protocol = "--**.routing.protocol=\"dymo+idea\"";
    let with = |setting: &str| format!("{protocol} --**.routing.extensionParameters=\"{setting}\"");
    assert!(error(protocol).contains("it has not been built: run `dymokit build`"));
    assert!(succeed(&mut desk.command("build idea")).contains("\n**.routing.protocol = \"dymo+idea\""));
    let [never, always] = ["0", "1"].map(|chance| run(&with(&format!("ideaProbability={chance}"))));
    assert!(
        never.sum("rreqSent:count") > always.sum("rreqSent:count"),
        "gossip that dies out costs an attempt"
    );
    assert_eq!(always.answers("host[0].app[0]"), 5.0);
    for other in ["dymo", "dymo+robust"] {
        let said = run(&format!("--**.routing.protocol=\"{other}\"")).warnings();
        assert!(
            said.contains(&format!("`idea` is loaded, but the protocol `{other}` does not use it")),
            "{said}"
        );
    }
    assert!(error(&with("ideaProbabilty=1")).contains("did you mean `ideaProbability`"));
    edit(&desk, "idea/extension.cc", "0.7", "0.8");
    assert!(error(protocol).contains("it has been edited since it was built"));
}

fn a_mistake_names_the_extension_and_its_place() {
    let desk = Desk::new();
    LANGUAGES.iter().for_each(|language| new(&desk, language, language));
    assert!(succeed(&mut desk.command("build cpp/extension.cc")).contains("with the hooks sending, relay"));
    let passed = succeed(&mut desk.command("test rust --events 2000"));
    assert!(passed.contains("dymo+rust: no cycle") && passed.contains("aodv+rust: no cycle"), "{passed}");
    for (language, old, new, words) in [
        (0, "return Answer::Never", "panic!(\"no\")", "`rust` failed in `relay`|extension.rs:30: no"),
        (0, "node.random()", "node.energy()", "extension.rs:29: this needs `setup.want(\"energy\")`"),
        (0, "Answer::Never", "Answer::After(5.0)", "the seconds of a delay must be from 0 to 1, not 5"),
        (0, "node.set_note(&[1])", "node.misbehave().forge_reply(9, 1)", "`setup.want(\"misbehaviour\")`"),
        (0, "Answer::Never", "Answer::Nope", "extension.rs:30|does not compile"),
        (1, "return Answer::never()", "throw std::logic_error(\"no\")", "`cpp` failed in `relay`|s: no"),
        (1, "0.7, 0, 1", "7, 0, 1", "the default of `cppProbability`, 7, is not from 0 to 1"),
        (1, "\"cppProbability\"", "\"maxJitter\"", "there is a parameter `maxJitter` already"),
        (1, "DYMOKIT_EXTENSION(\"cpp\", Gossip)", "", "it has no function `dymokit_extension`"),
        (1, "DYMOKIT_EXTENSION(\"cpp\", Gossip)", OLD_TABLE, "it is for version 9 of the interface"),
        (
            2,
            "return Answer.YES",
            "return True",
            "extension.py:21: `relay` must return Answer or After, not True",
        ),
        (2, "b\"1\"", "\"1\"", "extension.py:19: TypeError: a note or a message is bytes"),
        (2, "def sending", "def sendng", "`sendng` is no hook: write `sending`"),
        (2, "    def relay(self", "def relay(self", "`relay` stands outside the class"),
        (2, "    name = ", "    seen = set()\n    name = ", "`seen` would be shared by all nodes"),
        (2, "message.first and", "message.kind == 'REQUEST' and", "a Kind can be compared only with a Kind"),
        (2, "node.set_note(b\"1\")", "node.set_timer(1, 0)", "a timer needs the hook `timeout`"),
        (
            1,
            "const Message& message) override\n    {\n        if",
            "Message message)\n    {\n        if",
            "does not compile",
        ),
        (2, "def relay(", "def relay((", "SyntaxError|line 21"),
        (2, "name = \"python\"", "name = \"gossip\"", "another extension has that name"),
        (2, "return Answer.YES", "__import__('os')._exit(3)", "Python has stopped (exit status: 3)"),
    ] {
        let file = format!("{}/{}", LANGUAGES[language], FILES[language]);
        let before = desk.read(&file);
        edit(&desk, &file, old, new);
        let output = desk.command(&format!("test {} --events 2000", LANGUAGES[language])).output().unwrap();
        let said = text(&output);
        assert!(
            !output.status.success() && words.split('|').all(|words| said.contains(words)),
            "{words}\n{said}"
        );
        desk.write(&file, before);
    }
    let absent = desk.command("test python").env("DYMOKIT_PYTHON", "python-0").output().unwrap();
    assert!(text(&absent).contains("cannot run python-0"));
    desk.write("study.toml", grid("extension = 'gone'\nprotocols = ['dymo']"));
    assert!(desk.refusal("run .").contains("there is no such folder"));
}

const OLD_TABLE: &str = "extern \"C\" __attribute__((visibility(\"default\"))) const void *dymokit_extension() \
    { static const uint32_t version = 9; return &version; }";

fn a_new_extension_is_named_after_its_folder_and_replaces_nothing() {
    let desk = Desk::new();
    for (folder, name, parameter) in [
        ("Trust_V2", "trust-v2", "trustV2Probability"),
        ("gossip", "my-gossip", "myGossipProbability"),
        ("идея", "mine", "mineProbability"),
    ] {
        new(&desk, "python", folder);
        let study = desk.read(&format!("{folder}/study.toml"));
        assert!(study.contains(&format!("\"dymo+{name}\"")) && study.contains(parameter), "{study}");
        assert!(succeed(&mut desk.command(&format!("build {folder}"))).contains(&format!("`{name}`, with")));
    }
    assert!(desk.refusal("new --extension cpp gossip").contains("exists already"));
}
