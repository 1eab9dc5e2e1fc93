//! Interfaces that come and go, and fitting the router to the MAC of each.

use super::Router;
use crate::engine::OwnInterface;
use crate::engine::radio::Radio;
use crate::extension::{self, Slot};
use crate::{Action, Address, Event, Interface, InterfaceId, Mac, Needs, Realm, Route, Time};
use std::time::Duration;

/// On a duty-cycled MAC, probes are at least this many wake-up times apart. A probe and its answer
/// then take a fortieth of the channel.
const WAKE_UPS_BETWEEN_PROBES: u32 = 80;

impl Router {
    /// Says which interfaces are up now, all of one address family, and which other addresses the node answers for. The
    /// lowest id gives the node its address. The routes over an interface that has changed or gone are broken.
    pub fn set_interfaces(&mut self, now: Time, interfaces: &[Interface], other_addresses: &[Address]) {
        for interface in interfaces {
            if self.engine.interface(interface.id).is_none_or(|own| own.interface != *interface) {
                self.interface_up(now, interface.clone());
            }
        }
        let stays = |id| interfaces.iter().any(|interface| interface.id == id);
        for id in Vec::from_iter(self.interfaces().map(|(own, _)| own.id).filter(|&id| !stays(id))) {
            self.interface_down(now, id);
        }
        self.engine
            .actions
            .retain(|action| !matches!(*action, Action::Send { interface, .. } if !stays(interface)));
        self.engine.other_addresses = other_addresses.to_vec();
    }

    /// For [`Needs::LOAD`]: how many frames wait for an interface's MAC, and for how long in all its radio has sent or
    /// found the channel in use.
    pub fn set_load(&mut self, now: Time, interface: InterfaceId, queued: u32, busy_time: Duration) {
        if let Some(radio) = self.engine.radios.get_mut(&interface) {
            radio.load.update(now, queued, busy_time);
        }
    }

    fn interface_up(&mut self, now: Time, interface: Interface) {
        if self.engine.radios.get(&interface.id).is_none_or(|radio| radio.mac != interface.mac) {
            self.engine.radios.insert(interface.id, Radio::new(interface.mac.clone()).into());
            self.fit_to_mac(interface.id, &interface.mac);
        }
        self.interface_down(now, interface.id);
        let address = interface.address.addr();
        if self.engine.address().is_some_and(|first| first.is_ipv6() != address.is_ipv6()) {
            let text = format!("not routing on {address}: one router serves one address family");
            return self.engine.report(Event::Warning(text));
        }
        let realm = self.realm_of(&interface);
        // In the order of their ids, so that the node's address does not depend on which came up first.
        let place = self.engine.interfaces.partition_point(|own| own.interface.id < interface.id);
        self.engine.interfaces.insert(place, OwnInterface { interface, realm });
    }

    fn realm_of(&mut self, interface: &Interface) -> Realm {
        if self.engine.needs(Needs::ONE_REALM) {
            return Realm(0);
        }
        if !self.rats.contains(&interface.rat) {
            self.rats.push(interface.rat.clone());
            if let [first, second] = &self.rats[..] {
                let name = self.protocol().name();
                self.engine.report(Event::Warning(format!(
                    "this node has {first} and {second}, and `{name}` keeps each route within one of them; \
                     `{name}+multirat` routes across both"
                )));
            }
        }
        Realm(
            self.rats
                .iter()
                .position(|rat| *rat == interface.rat)
                .and_then(|n| n.try_into().ok())
                .unwrap_or(u8::MAX),
        )
    }

    fn interface_down(&mut self, now: Time, id: InterfaceId) {
        self.timeout(now);
        self.engine.interfaces.retain(|own| own.interface.id != id);
        for key in
            self.engine.table.keys_where(|route| route.paths().iter().any(|path| path.hop.interface == id))
        {
            self.lose_paths(key, |path| path.hop.interface == id, None);
        }
        if self.engine.interfaces.is_empty() {
            self.drop_all_waiting();
            // Their discoveries have just ended.
            for key in self.engine.table.keys_where(Route::is_repairing) {
                self.end_repair(key);
            }
        }
        self.finish_step();
    }

    /// Where the MAC reports no breaks, the router probes the next hops that carry data. It warns of that, and of each
    /// setting or extension that cannot work on this MAC.
    fn fit_to_mac(&mut self, interface: InterfaceId, mac: &Mac) {
        let settings = &self.engine.settings;
        let name = &mac.name;
        let setting = mac.break_setting.as_ref();
        let mut warnings = Vec::new();

        self.engine.probed.remove(&interface);
        if !mac.reports_breaks
            && !settings.hellos
            && let Some(interval) = settings.probe_interval
        {
            let interval = interval.max(mac.wake_up_time.saturating_mul(WAKE_UPS_BETWEEN_PROBES));
            self.engine.probed.insert(interface, interval);
            let instead = setting.map_or(String::new(), |setting| format!("set its `{setting}`, or "));
            let slowest = interval + interval / 4 * settings.probe_attempts.into();
            warnings.push(format!(
                "{name} reports no broken links, so each next hop that carries data is probed every \
                 {interval:?}, and a break may go unseen for {slowest:?}. To do without probes, {instead}set `useHelloMessages = true` or `probeInterval = 0s`"
            ));
        }
        if !mac.reports_breaks && settings.salvage {
            let remedy =
                setting.map_or("Turn `salvage` off".into(), |setting| format!("Set its `{setting}`"));
            warnings.push(format!("`salvage` does nothing, as {name} gives no failed packet back. {remedy}"));
        }
        if let Some((parameter, least)) = self.engine.dialect.wait_needed(mac.wake_up_time)
            && !self.engine.needs(Needs::ATTEMPTS)
        {
            warnings.push(format!(
                "{name} takes {:?} for a hop, so requests are repeated before their reply can come. \
                 Raise `{parameter}` to {least:?} or more",
                mac.wake_up_time
            ));
        }
        let Mac { reports_breaks, retries, wake_up_time, .. } = *mac;
        let view = extension::Mac {
            name,
            reports_breaks,
            retries,
            break_setting: mac.break_setting.as_deref(),
            wake_up_time,
        };
        for Slot { hooks, needs, name: extension_name, .. } in &mut self.extensions {
            match (needs.has(Needs::OVERHEARING), extension_name) {
                // A combination works without these parts, and the user cannot take them out of it.
                (true, None) => {}
                (true, Some(extension_name)) if !mac.overhears => warnings.push(format!(
                    "`{extension_name}` does nothing on {name}, whose frames cannot be overheard. Take it out \
                     of `protocol`; `salvage = true` saves packets without overhearing"
                )),
                _ => warnings.extend(hooks.check_mac(&view)),
            }
        }
        warnings.into_iter().for_each(|text| self.engine.report(Event::Warning(text)));
    }
}
