//! The route table: storage and longest-prefix look-up.

use crate::address::is_host;
use crate::{Address, Prefix, Realm, Route, RouteKey, Time};
use indexmap::{Equivalent, IndexMap};
use rustc_hash::FxBuildHasher;
use std::hash::{Hash, Hasher};

/// Iterates in the order of insertion, so nothing depends on the hash.
#[derive(Clone, Debug, Default)]
pub struct Table {
    routes: IndexMap<RouteKey, Route, FxBuildHasher>,
    /// The prefix lengths that occur beside hosts, longest first.
    lengths: Vec<u8>,
}

/// The key of a route to one address.
struct Host<'a> {
    realm: Realm,
    address: &'a Address,
}

impl Hash for Host<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(RouteKey::word(self.realm, self.address));
    }
}

impl Equivalent<RouteKey> for Host<'_> {
    #[inline]
    fn equivalent(&self, key: &RouteKey) -> bool {
        self.realm == key.realm
            && match (self.address, &key.prefix) {
                (Address::V4(address), Prefix::V4(net)) => (*address, 32) == (net.addr(), net.prefix_len()),
                (Address::V6(address), Prefix::V6(net)) => (*address, 128) == (net.addr(), net.prefix_len()),
                _ => false,
            }
    }
}

impl Table {
    pub fn get(&self, key: RouteKey) -> Option<&Route> {
        self.routes.get(&key)
    }

    pub fn get_mut(&mut self, key: RouteKey) -> Option<&mut Route> {
        self.routes.get_mut(&key)
    }

    pub fn get_or_insert(&mut self, key: RouteKey, new: impl FnOnce() -> Route) -> &mut Route {
        let length = key.prefix.prefix_len();
        if !is_host(key.prefix) && !self.lengths.contains(&length) {
            self.lengths.insert(self.lengths.partition_point(|&other| other > length), length);
        }
        self.routes.entry(key).or_insert_with(new)
    }

    /// The most specific entry for `address` that is `wanted`, with its index for [`Self::at`].
    pub fn find(
        &self,
        realm: Realm,
        address: Address,
        wanted: impl Fn(&Route) -> bool,
    ) -> Option<(usize, RouteKey, &Route)> {
        let entry =
            |prefix| self.routes.get_full(&RouteKey { realm, prefix }).filter(|(_, _, route)| wanted(route));
        let network =
            || self.lengths.iter().find_map(|&length| entry(Prefix::new(address, length).ok()?.trunc()));
        entry(address.into()).or_else(network).map(|(index, key, route)| (index, *key, route))
    }

    /// [`Self::find`] for a data packet: the index and prefix length of a valid route. It copies no
    /// address, as reading one back in other pieces than it was written in stalls the processor.
    #[inline]
    pub fn look_up(&self, realm: Realm, address: &Address) -> Option<(usize, u8, &Route)> {
        match self.routes.get_full(&Host { realm, address }) {
            Some((index, key, route)) if route.is_valid() => Some((index, key.prefix.prefix_len(), route)),
            _ => self
                .find(realm, *address, Route::is_valid)
                .map(|(index, key, route)| (index, key.prefix.prefix_len(), route)),
        }
    }

    pub fn find_valid(&self, realm: Realm, address: Address) -> Option<(RouteKey, &Route)> {
        self.find(realm, address, Route::is_valid).map(|(_, key, route)| (key, route))
    }

    #[inline]
    pub fn at(&mut self, index: usize) -> &mut Route {
        &mut self.routes[index]
    }

    pub fn iter(&self) -> impl Iterator<Item = (RouteKey, &Route)> {
        self.routes.iter().map(|(key, route)| (*key, route))
    }

    pub fn keys_where(&self, wanted: impl Fn(&Route) -> bool) -> Vec<RouteKey> {
        self.iter().filter(|(_, route)| wanted(route)).map(|(key, _)| key).collect()
    }

    /// Whether one more entry fits. Old entries are swept out only when the table would have to grow,
    /// so that they need no timers.
    pub fn has_room(&mut self, limit: usize, now: Time) -> bool {
        if self.routes.len() >= self.routes.capacity().min(limit) {
            self.routes.retain(|_, route| !is_forgotten(route, now));
        }
        self.routes.len() < limit
    }

    /// Removes the entry if its time is up, so that an old sequence number decides nothing.
    pub fn forget_if_old(&mut self, key: RouteKey, now: Time) {
        if self.get(key).is_some_and(|route| is_forgotten(route, now)) {
            self.routes.swap_remove(&key);
        }
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }
}

pub fn is_forgotten(route: &Route, now: Time) -> bool {
    !route.is_valid() && !route.is_repairing() && now >= route.times.remembered_until
}
