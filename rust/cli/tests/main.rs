//! The command and both wrappers, on the real simulators. "Fault N" is a row of the list in
//! `CONTRIBUTING.md`. With `DYMOKIT_BLESS=1`, generated and recorded files are written anew.

/// The tests of a file, each with what it needs. With `both`, one is run on each simulator.
macro_rules! trials {
    ($($needs:tt: $($test:ident),+;)*) => {
        pub fn trials() -> Vec<libtest_mimic::Trial> {
            let mut all = Vec::new();
            $($(trials!(@add all, $needs, $test);)+)*
            all
        }
    };
    (@add $all:ident, (both $($need:ident)*), $test:ident) => {
        for sim in ["ns3", "inet"] {
            let needs = [sim, $(stringify!($need)),*];
            $all.push(crate::needs::trial(module_path!(), &format!("{}_on_{sim}", stringify!($test)), &needs, move || $test(sim)));
        }
    };
    (@add $all:ident, ($($need:ident)*), $test:ident) => {
        $all.extend([crate::needs::trial(module_path!(), stringify!($test), &[$(stringify!($need)),*], $test)])
    };
}

mod baselines;
mod browser;
mod command;
mod details;
mod energy;
mod explain;
mod export;
mod extensions;
mod figures;
mod generated;
mod ide;
mod import;
mod inet;
mod input;
mod install;
mod keeping;
mod layout;
mod learning;
mod load;
mod macs;
mod manual;
mod meter;
mod misbehaviour;
mod movement;
mod needs;
mod ns2_radio;
mod ns3;
mod opp;
mod own;
mod projects;
mod protocols;
mod public_data;
mod radios;
mod released;
mod rig;
mod site;
mod slurm;
mod traffic;
mod veins;

fn main() {
    let all = [
        baselines::trials,
        browser::trials,
        command::trials,
        details::trials,
        energy::trials,
        explain::trials,
        export::trials,
        extensions::trials,
        figures::trials,
        generated::trials,
        ide::trials,
        import::trials,
        inet::trials,
        input::trials,
        install::trials,
        keeping::trials,
        layout::trials,
        learning::trials,
        load::trials,
        macs::trials,
        manual::trials,
        meter::trials,
        misbehaviour::trials,
        movement::trials,
        ns2_radio::trials,
        ns3::trials,
        own::trials,
        projects::trials,
        protocols::trials,
        public_data::trials,
        radios::trials,
        released::trials,
        slurm::trials,
        traffic::trials,
        veins::trials,
    ];
    libtest_mimic::run(
        &libtest_mimic::Arguments::from_args(),
        all.iter().flat_map(|trials| trials()).collect(),
    )
    .exit();
}
