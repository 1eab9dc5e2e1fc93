//! Reading `[energy]`, and the nodes' batteries.

use super::keys;
use super::quantity::{JOULES, WATTS};
use super::source::Parsed;
use super::tree::Item;
use crate::world::{Act, Energy, World};

/// ns-3's default currents, at its default of 3 V.
const DEFAULT: Energy = Energy { transmit: 1.14, receive: 0.939, idle: 0.819 };
/// INET schedules the end of a battery, which must fit its clock.
const LONGEST_LIFE: f64 = 8e6;

/// Call it after the nodes and the events have been added.
pub fn add_energy(world: &mut World, root: &Item) -> Parsed<()> {
    let own = || root.all("node").iter().map(|node| node.get("battery"));
    let table = root.get("energy");
    if table.is_none() && own().all(|battery| battery.is_none()) {
        return Ok(());
    }
    let (mut energy, mut for_all) = (DEFAULT, None);
    if let Some(table) = table {
        table.with_keys_of(&[keys::ENERGY])?;
        for (key, watts) in
            [("transmit", &mut energy.transmit), ("receive", &mut energy.receive), ("idle", &mut energy.idle)]
        {
            *watts = table.optional(key, |power| power.positive(&WATTS))?.unwrap_or(*watts);
        }
        for_all = table.get("battery");
    }
    world.energy = Some(energy);

    let mut is_switched: Vec<_> = world.nodes.iter().map(|node| node.off).collect();
    for event in world.events.iter().filter(|event| !matches!(event.act, Act::Move(_))) {
        is_switched[event.node] = true;
    }
    let batteries = own().chain(std::iter::repeat(None)).map(|battery| battery.or(for_all));
    for ((node, item), is_switched) in world.nodes.iter_mut().zip(batteries).zip(is_switched) {
        let Some(item) = item.filter(|item| item.word("battery", &["none"]).is_err()) else { continue };
        let joules = item.positive(&JOULES)?;
        if joules / energy.idle.min(energy.receive).min(energy.transmit) > LONGEST_LIFE {
            return Err(item.fault("this battery could last over 90 days, which is the limit: leave it out"));
        }
        if is_switched {
            let name = &node.name;
            return Err(item.fault(format!(
                "`{name}` is switched on or off during the run, so it cannot have a battery"
            )));
        }
        node.battery = Some(joules);
    }
    Ok(())
}
