//! The example in `simulations/veins`, with SUMO driving the cars.

use crate::needs::veins;
use crate::opp::{OPP_RUN, Run};
use crate::rig::checkout;
use std::process::Command;

trials! {
    (veins sumo root ip): multirat_bridges_802_11a_and_802_11p_among_live_cars;
}

fn multirat_bridges_802_11a_and_802_11p_among_live_cars() {
    let (core, bridge) = (veins().unwrap().join("src"), veins().unwrap().join("subprojects/veins_inet/src"));
    for run in [0, 1] {
        // SUMO listens on every address, so it gets a network that has only the loopback.
        let mut command = Command::new("unshare");
        command.args(["--net", "sh", "-c", "ip link set lo up && exec \"$@\"", "sh"]).arg(&*OPP_RUN);
        command.arg("-l").arg(core.join("veins")).arg("-l").arg(bridge.join("veins_inet"));
        command.arg("-n").arg(format!(".;{}/veins;{}/veins_inet", core.display(), bridge.display()));
        let [run] =
            Run::with(command, &checkout("simulations/veins"), &format!("-r {run} --dymokit-meter=true"));
        let received = run.get("node[5].app[0] packetReceived:count");
        println!("{received} of 500 packets arrived");
        assert_eq!((run.get("node[0].app[0] packetSent:count"), run.warnings().as_str()), (500.0, ""));
        assert_eq!([run.get("dymokitMeter sent"), run.get("dymokitMeter delivered")], [500.0, received]);
        assert!(received >= 475.0, "{received}");
        // Both cars with two radios have been the bridge.
        assert!([2, 3].iter().all(|car| run.get(&format!("node[{car}].routing rrepSent:count")) > 0.0));
    }
}
