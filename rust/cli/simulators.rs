//! Choosing the simulator.

use crate::home::home;
use dymokit_inet::Inet;
use dymokit_ns3::Ns3;
use dymokit_runner::Simulator;
use dymokit_study::error::BadInput;

pub fn find_inet() -> Result<Inet, BadInput> {
    Inet::find(home()?).inspect(|inet| eprint!("{}", inet.warning))
}

/// The simulator with this name after `--sim`.
pub fn named(name: &str) -> Result<Box<dyn Simulator>, BadInput> {
    Ok(if name.eq_ignore_ascii_case("inet") { Box::new(find_inet()?) } else { Box::new(Ns3::find()?) })
}

/// INET where it is found, and else ns-3.
pub fn default() -> Result<Box<dyn Simulator>, BadInput> {
    named("inet").or_else(|missing| match named("ns3") {
        Ok(ns3) => {
            eprintln!("Not using INET: {missing}");
            Ok(ns3)
        }
        Err(_) => Err(missing),
    })
}
