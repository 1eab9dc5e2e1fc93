//! The commands on whole studies: `new`, `run`, `report` and `export`.

use crate::arguments::{Place, Run};
use crate::console::{on_interrupt, print, show_progress};
use crate::home::{bundled_studies, bundled_study, home};
use crate::{extensions, own, simulators};
use anyhow::{Result, bail};
use dymokit_loader::folder::Language;
use dymokit_runner::Options;
use dymokit_study::error::BadInput;
use dymokit_study::files::{folder_name, is_ini, make_folder, shell_word, write_atomically};
use dymokit_study::results::{Origin, Results};
use dymokit_study::scenario::{self, Source};
use dymokit_study::study::{Choices, Study};
use dymokit_study::survey::survey;
use std::path::{Path, PathBuf};

pub fn new(mut file: PathBuf) -> Result<()> {
    if file.extension().is_none() && !file.is_dir() {
        file.set_extension("toml");
    }
    if file.symlink_metadata().is_ok() {
        bail!(BadInput(format!("{} exists already: name a new file", file.display())));
    }
    write_atomically(&file, scenario::template(&file))?;
    print(format!(
        "Wrote {}. Edit it, and then: dymokit run {}\n",
        file.display(),
        shell_word(&file.to_string_lossy())
    ));
    Ok(())
}

/// Says whether every run finished.
pub fn run(arguments: Run) -> Result<bool> {
    let Run {
        file,
        sim,
        protocols,
        cases,
        configs,
        duration,
        budget,
        options,
        seeds,
        first_seed,
        quick,
        size,
        jobs,
        out,
        pcap,
        on,
        sbatch,
        tasks,
    } = arguments;
    if on != Place::Slurm && !sbatch.is_empty() {
        bail!(BadInput("--sbatch needs --on slurm".into()));
    }
    if on != Place::Slurm && tasks.is_some() {
        bail!(BadInput("--tasks needs --on slurm; --jobs sets the runs at a time".into()));
    }
    let size = size.or(quick.then(|| "quick".into()));
    let file = match file.join("omnetpp.ini") {
        ini if ini.exists() && !file.join("study.toml").exists() => ini,
        _ => file,
    };
    if is_ini(&file) && size.is_some() {
        bail!(BadInput("an ini has no sizes. For a short trial, give --seeds 1 --duration 10s".into()));
    }
    if is_ini(&file) && sim.as_ref().is_some_and(|name| !name.eq_ignore_ascii_case("inet")) {
        bail!(BadInput("an ini runs on INET only. For ns-3, write a scenario with `dymokit new`".into()));
    }
    if !is_ini(&file) && (!configs.is_empty() || duration.is_some() || !options.is_empty()) {
        bail!(BadInput(
            "--config, --duration and what follows `--` are for an ini. A scenario has --case and --size"
                .into()
        ));
    }
    let choices = Choices {
        size,
        protocols,
        cases: [cases, configs].concat(),
        seeds,
        first_seed,
        budget,
        duration,
        options,
    };
    let (source, study) = if is_ini(&file) {
        read_ini(file.clone(), &choices)?
    } else {
        read_scenario(file.clone(), &choices)?
    };
    study.notes.iter().for_each(|line| eprintln!("{line}"));
    let sim = sim.as_deref().or(is_ini(&file).then_some("inet"));
    let mut simulator = sim.map_or_else(simulators::default, simulators::named)?;
    let usual =
        || Path::new("results").join(format!("{}-{}", folder_name(&study.questions.name), simulator.name()));
    let out = out.unwrap_or_else(usual);
    let options = Options {
        out: &out,
        jobs: jobs.map(usize::from),
        pcap,
        tasks: tasks.map(usize::from),
        slurm: (on == Place::Slurm).then_some(&sbatch[..]),
        command: command_line(),
        observer: &show_progress,
    };
    on_interrupt(on == Place::Slurm);
    let mut results = dymokit_runner::run(study, simulator.as_mut(), &options)?;
    if let Some(size) = choices.size.as_ref().filter(|&size| size != "paper") {
        let questions = &results.questions;
        let cites = questions.claims.iter().any(|claim| !claim.paper.is_empty())
            || questions.charts.iter().any(|chart| !chart.paper.is_empty());
        let caution = if cites { " The paper's numbers are for its full size." } else { "" };
        let verdicts =
            if questions.claims.is_empty() { "" } else { " At another size, the verdicts may differ." };
        results.notes.push(format!("This is the study's size `{size}`.{verdicts}{caution}"));
    }
    results.origin = Some(Origin::new(source, choices).seen_from(&out));
    print(dymokit_report::save(&results, &out)?);
    Ok(results.failures().next().is_none())
}

fn read_ini(path: PathBuf, choices: &Choices) -> Result<(Source, Study)> {
    let study = own::study(&path, choices)?;
    own::note_as_run(&path, choices);
    let text = String::from_utf8_lossy(&std::fs::read(&path)?).into_owned();
    Ok((Source { path, text }, study))
}

fn read_scenario(file: PathBuf, choices: &Choices) -> Result<(Source, Study)> {
    let is_code = [Language::Rust, Language::Cpp, Language::Python]
        .iter()
        .any(|language| file.ends_with(language.file()));
    let file = if is_code { file.with_file_name("study.toml") } else { file };
    let source = Source::read(&bundled_study(&file)?.unwrap_or(file))?;
    extensions::load_all(&scenario::extensions(&source)?)?;
    let mut study = scenario::read(&source, choices)?;
    let survey = survey(&study).map_err(|error| BadInput(error.to_string()))?;
    study.notes.extend(survey.warnings);
    survey.descriptions.iter().for_each(|line| eprintln!("{line}"));
    Ok((source, study))
}

/// This command, as a shell would take it. Results are shared, so a full path is cut to its last part.
fn command_line() -> String {
    let here = std::env::current_dir().unwrap_or_default();
    let shorten = |word: &str| {
        let (flag, value) =
            word.split_at(if word.starts_with("--") { word.find("=/").map_or(0, |at| at + 1) } else { 0 });
        let path = Path::new(value);
        match path.strip_prefix(&here) {
            _ if !path.is_absolute() => word.to_owned(),
            Ok(below) => format!("{flag}{}", Path::new(".").join(below).display()),
            Err(_) => format!("{flag}.../{}", path.file_name().unwrap_or_default().display()),
        }
    };
    let words = std::env::args_os().skip(1).map(|word| shell_word(&shorten(&word.to_string_lossy())));
    words.fold("dymokit".into(), |all, word| format!("{all} {word}"))
}

pub fn report(dir: &Path, out: Option<PathBuf>, pdf: bool) -> Result<()> {
    let imported =
        if Results::holds_a_study(dir) { None } else { dymokit_inet::import(dir, bundled_studies)? };
    let (results, out) = match imported {
        None => {
            let (results, out) = (Results::load(dir)?, out.unwrap_or(dir.into()));
            print(dymokit_report::write(&results, &out)?);
            (results, out)
        }
        Some(mut results) => {
            let out = out.unwrap_or_else(|| dir.join("dymokit-report"));
            if Results::holds_a_study(&out) {
                bail!(BadInput(format!("{} has a study's results: choose another --out", out.display())));
            }
            make_folder(&out)?;
            results.origin = results.origin.map(|origin| origin.seen_from(&out));
            print(dymokit_report::save(&results, &out)?);
            (results, out)
        }
    };
    if pdf {
        print(dymokit_report::write_pdfs(&results, &out)?);
    }
    Ok(())
}

pub fn export(file: &Path, out: Option<PathBuf>, force: bool) -> Result<()> {
    let bundled = bundled_study(file)?;
    let source = Source::read(bundled.as_deref().unwrap_or(file))?;
    extensions::load_all(&scenario::extensions(&source)?)?;
    let plan = dymokit_inet::Plan::of(&source)?;
    plan.notes.iter().for_each(|note| eprintln!("{note}"));
    let beside = if bundled.is_some() { Path::new(&plan.questions.name) } else { source.folder() };
    let [ini, anf] =
        dymokit_inet::export(&plan, &source.path, home()?, out.as_deref().unwrap_or(beside), force)?;
    print(format!("Wrote {} and {}\n", ini.display(), anf.display()));
    if !home()?.join(format!("cpp/inet/libdymokit{}", std::env::consts::DLL_SUFFIX)).exists() {
        print(format!(
            "To run it, build the plugin first: make -C {}\n",
            shell_word(&home()?.to_string_lossy())
        ));
    }
    Ok(())
}
