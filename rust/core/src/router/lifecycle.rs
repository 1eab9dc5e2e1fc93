//! Starting and stopping, and interfaces that come and go.

use super::Router;
use crate::engine::OwnInterface;
use crate::engine::timers::Timer;
use crate::{DropReason, Event, Interface, InterfaceId, Metric, Realm, Route, State, Time};

impl Router {
    /// Adds an interface, or replaces the one with its id. All must be of one address family.
    pub fn interface_up(&mut self, now: Time, interface: Interface) {
        if self.interface(interface.id) == Some(&interface) {
            return;
        }
        self.interface_down(now, interface.id);
        let address = interface.address.addr();
        if self.engine.address().is_some_and(|first| first.is_ipv6() != address.is_ipv6()) {
            let text = format!("not routing on {address}: one router serves one address family");
            return self.engine.report(Event::Warning(text));
        }
        let realm = self.realm_of(&interface);
        let cost = self.extensions.iter().find_map(|extension| extension.link_cost(&interface));
        // In the order of their ids, so that the node's address does not depend on which came up first.
        let place = self.engine.interfaces.partition_point(|own| own.interface.id < interface.id);
        self.engine.interfaces.insert(
            place,
            OwnInterface { interface, realm, cost: cost.unwrap_or(Metric::HOP).max(Metric::HOP) },
        );
    }

    fn realm_of(&mut self, interface: &Interface) -> Realm {
        if self.extensions.iter().any(|extension| extension.wants().one_realm) {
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

    /// Takes an interface away, and breaks the routes over it. An unknown id does nothing.
    pub fn interface_down(&mut self, now: Time, id: InterfaceId) {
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

    /// Starts the router, or restarts it after [`stop`](Self::stop). A running router goes on as it is.
    pub fn start(&mut self, now: Time) {
        self.timeout(now);
        let engine = &mut self.engine;
        if std::mem::replace(&mut engine.running, true) {
            return;
        }
        if engine.silent_until == Time::NEVER {
            engine.silent_until = engine.now + engine.dialect.memory;
        }
        if engine.settings.hellos || self.extensions.iter().any(|extension| extension.wants().hellos) {
            let due = engine.now + engine.random_up_to(engine.settings.hello_interval);
            engine.timers.set(due, Timer::Hello);
        }
        self.each_extension(|extension, context| extension.started(context));
        self.finish_step();
    }

    /// A shutdown or a crash: the router sends nothing more, and drops what it holds.
    ///
    /// With `keepSequenceNumber` the table's numbers survive along with the node's own. A node that
    /// forgot them could take a route from a neighbour that still routes through it.
    pub fn stop(&mut self, now: Time) {
        self.timeout(now);
        if !std::mem::take(&mut self.engine.running) {
            return;
        }
        self.drop_all_waiting();
        let engine = &mut self.engine;
        for key in engine.table.keys_where(|route| route.is_valid() || route.is_repairing()) {
            engine.edit(key, |route| route.invalidate(State::Broken));
            engine.queue_error(key);
        }
        engine.lost.clear();
        engine.timers = Default::default();
        engine.requests = Default::default();
        engine.neighbours = Default::default();
        engine.quality.forget_links();
        engine.recent = Default::default();
        engine.overheard = Default::default();
        if !engine.settings.keep_seq {
            engine.table.clear();
            engine.seq = engine.dialect.first_seq;
            engine.silent_until = Time::NEVER;
        }
        self.extensions.iter_mut().for_each(|extension| extension.stopped());
    }

    fn drop_all_waiting(&mut self) {
        while let Some(&target) = self.engine.discoveries.keys().next() {
            self.remove_discovery(target);
        }
        self.drop_held(DropReason::NodeDown, |_| true);
    }
}
