//! Fitting the router to each interface's MAC, and telling the user what cannot work on it.

use super::Router;
use crate::{Event, InterfaceId, Mac};

/// On a duty-cycled MAC, probes are at least this many wake-up times apart. A probe and its answer
/// then take a fortieth of the channel.
const WAKE_UPS_BETWEEN_PROBES: u32 = 80;

impl Router {
    /// Says what the MAC of an interface can do. Call it once, before or after
    /// [`interface_up`](Self::interface_up).
    ///
    /// Where the MAC reports no breaks, the router probes the next hops that carry data. It gives an
    /// [`Event::Warning`] for that, and for each setting or extension that cannot work on this MAC.
    pub fn describe_mac(&mut self, interface: InterfaceId, mac: &Mac) {
        let settings = &self.engine.settings;
        let name = &mac.name;
        let setting = mac.break_setting.as_ref();
        let mut warnings = Vec::new();

        self.engine.quality.describe(interface, mac);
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
            && !self.engine.asks.own_search
        {
            warnings.push(format!(
                "{name} takes {:?} for a hop, so requests are repeated before their reply can come. \
                 Raise `{parameter}` to {least:?} or more",
                mac.wake_up_time
            ));
        }
        for (extension, extension_name) in self.extensions.iter().zip(&self.extension_names) {
            match (extension.wants().overhearing, extension_name) {
                // A combination works without these parts, and the user cannot take them out of it.
                (true, None) => {}
                (true, Some(extension_name)) if !mac.overhears => warnings.push(format!(
                    "`{extension_name}` does nothing on {name}, whose frames cannot be overheard. Take it out \
                     of `protocol`; `salvage = true` saves packets without overhearing"
                )),
                _ => warnings.extend(extension.check_mac(mac)),
            }
        }
        warnings.into_iter().for_each(|text| self.engine.report(Event::Warning(text)));
    }
}
