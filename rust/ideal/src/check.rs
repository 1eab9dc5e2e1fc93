//! The invariant: valid next hops never form a cycle.

use dymokit_core::{Address, Prefix, Realm, Router};
use std::collections::BTreeMap;

/// A node forwards separately in each of its realms.
type Vertex = (usize, Realm);

/// The nodes of a cycle among the routes to `prefix`, if there is one. `owner` finds a neighbour's index.
pub fn find_cycle(
    routers: &[&Router],
    prefix: Prefix,
    owner: impl Fn(Address) -> Option<usize>,
) -> Option<Vec<usize>> {
    let vertex = |address| {
        let node = owner(address)?;
        routers[node]
            .interfaces()
            .find(|(interface, _)| interface.address.addr() == address)
            .map(|(_, realm)| (node, realm))
    };
    let mut next: BTreeMap<Vertex, Vec<Vertex>> = BTreeMap::new();
    for (node, router) in routers.iter().enumerate() {
        for (key, route) in router.routes().filter(|(key, _)| key.prefix == prefix) {
            next.insert(
                (node, key.realm),
                route.paths().iter().filter_map(|path| vertex(path.hop.neighbour)).collect(),
            );
        }
    }
    // Peel off vertices that lead nowhere; what remains is on a cycle or leads into one.
    while let Some(end) =
        next.iter().find(|(_, hops)| hops.iter().all(|hop| !next.contains_key(hop))).map(|(&end, _)| end)
    {
        next.remove(&end);
    }
    Some(next.into_keys().map(|(node, _)| node).collect::<Vec<_>>()).filter(|nodes| !nodes.is_empty())
}
