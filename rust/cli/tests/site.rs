//! A user's own project on INET, in which the tests of the meter and of `dymokit run` take place.

use crate::opp::{OPP_RUN, copy_of, inet_options, readme_lines};
use crate::rig::{Desk, Row, checkout, succeed, text};
use std::fs;
use std::process::Command;

/// A copy of it, with these lines at the start of `[General]`.
pub fn site(lines: &str) -> Desk {
    copy_of(&checkout("rust/cli/tests/site"), |text| {
        text.replace("[General]\n", &format!("[General]\n{lines}"))
    })
}

/// With the lines that the README tells a user to add.
pub fn site_with_dymokit() -> Desk {
    site(&readme_lines())
}

/// Runs a configuration as the user does, and gives what that printed. It may fail.
pub fn launch(desk: &Desk, options: &str) -> String {
    fs::remove_dir_all(desk.path("results")).ok();
    let options = format!("-u Cmdenv {} -c {options}", inet_options("."));
    text(&Command::new(&*OPP_RUN).current_dir(desk.path("")).args(options.split(' ')).output().unwrap())
}

/// What `dymokit report` prints of the latest launch, and its rows.
pub fn report(desk: &Desk) -> (String, Vec<Row>) {
    (succeed(&mut desk.command("report .")), desk.rows("dymokit-report/runs.csv"))
}
