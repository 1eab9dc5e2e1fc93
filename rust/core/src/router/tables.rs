//! What a router knows, for those who look at it. Looking changes nothing.

use super::Router;
use crate::engine::table::is_forgotten;
use crate::table::aligned;
use crate::{Hop, Interface, LinkAddress, Metric, Realm, Route, RouteKey, Time};

impl Router {
    /// The interfaces that are up, each with the realm whose routes it uses.
    pub fn interfaces(&self) -> impl Iterator<Item = (&Interface, Realm)> {
        self.engine.interfaces.iter().map(|own| (&own.interface, own.realm))
    }

    /// The neighbours whose MAC address is known.
    pub fn neighbours(&self) -> impl Iterator<Item = Hop> {
        self.engine
            .neighbours
            .iter()
            .filter(|(_, it)| it.link_address != LinkAddress::NONE)
            .map(|(hop, _)| hop)
    }

    /// The MAC address that a neighbour's control packets came from.
    pub fn link_address(&self, hop: Hop) -> LinkAddress {
        self.engine.neighbours.get(hop).map_or(LinkAddress::NONE, |neighbour| neighbour.link_address)
    }

    /// The route table, invalid entries included.
    pub fn routes(&self) -> impl Iterator<Item = (RouteKey, &Route)> {
        self.engine.table.iter().filter(|(_, route)| !is_forgotten(route, self.engine.now))
    }

    /// The name of each statistic that an extension records, with the sum of its values and their count.
    pub fn statistics(&self) -> impl Iterator<Item = (&'static str, f64, u64)> {
        self.engine.statistics.iter().map(|(&name, &(sum, count))| (name, sum, count))
    }

    /// The route table at `now` as text: a line for each path, sorted by destination.
    pub fn table(&self, now: Time) -> String {
        let mut routes = Vec::from_iter(self.routes().filter(|(_, route)| !is_forgotten(route, now)));
        routes.sort_by_key(|(key, _)| (key.prefix, key.realm));
        let mut rows = vec![["destination", "next hop", "metric", "seq", "state", "RAT"].map(String::from)];
        for (key, route) in routes {
            let state = format!("{:?}", route.state(now)).to_lowercase();
            let row = |next: String, metric: Metric, rat: String| {
                [
                    key.prefix.to_string(),
                    next,
                    metric.to_string(),
                    route.seq().to_string(),
                    state.clone(),
                    rat,
                ]
            };
            rows.extend(route.paths().iter().map(|path| {
                let rat = self.engine.interface(path.hop.interface).map(|own| own.interface.rat.to_string());
                row(path.hop.neighbour.to_string(), path.metric, rat.unwrap_or_default())
            }));
            rows.extend((!route.is_valid()).then(|| row("-".into(), route.metric(), "-".into())));
        }
        aligned(&rows)
    }
}
