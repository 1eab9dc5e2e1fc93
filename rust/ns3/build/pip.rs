//! Fetching a wheel with whatever pip the machine has.

use std::path::Path;
use std::process::Command;

/// Puts the wheel into `folder`, with the newest of the pips that these commands start.
pub fn download(pips: &[&[&str]], wheel: &str, folder: &Path) -> Result<(), String> {
    let command = |words: &[&str]| {
        let mut command = Command::new(words[0]);
        // This installs nothing, so a rule against installing outside a virtual environment does not apply.
        command.args(&words[1..]).env("PIP_REQUIRE_VIRTUALENV", "0").env("PIP_REQUIRE_VENV", "0");
        command
    };
    let version = |pip| {
        let said = command(pip).arg("--version").output().ok().filter(|out| out.status.success())?.stdout;
        let said = String::from_utf8_lossy(&said).into_owned();
        let mut numbers = said.split(' ').nth(1)?.split('.').map(|part| part.parse::<u32>().unwrap_or(0));
        Some([numbers.next()?, numbers.next().unwrap_or(0)])
    };
    let newest =
        pips.iter().copied().filter_map(|pip| Some((version(pip)?, pip))).rev().max_by_key(|pair| pair.0);
    let (version, pip) = newest.ok_or("pip is needed to fetch ns-3: install it (Debian: apt install python3-pip), or name your own ns-3 in NS3_ROOT.")?;
    // Only its headers and libraries are used, so the Python that it was built for does not matter. An old pip
    // takes the tags that it is not given from its own Python.
    let tags = "download --no-deps --only-binary=:all: --python-version=3.11 --implementation=cp --abi=cp311 \
        --platform=manylinux_2_28_x86_64";
    let out = command(pip)
        .args(tags.split(' '))
        .arg(wheel)
        .arg("--dest")
        .arg(folder)
        .output()
        .map_err(|error| error.to_string())?;
    if !out.status.success() {
        let remedy = match version {
            [major, minor] if version < [20, 3] => {
                format!(
                    "Version {major}.{minor} of pip may be too old: run `python3 -m pip install --user -U pip`"
                )
            }
            _ => "Check the network and pip's settings".into(),
        };
        return Err(format!(
            "pip could not fetch {wheel}. {remedy}, or name your own ns-3 in NS3_ROOT.\n{}",
            String::from_utf8_lossy(&out.stderr)
        ));
    }
    Ok(())
}
