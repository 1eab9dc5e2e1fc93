//! Starting and stopping.

use super::Router;
use crate::engine::timers::Timer;
use crate::extension::Subject;
use crate::{Action, DropReason, InterfaceId, Needs, State, Time};

impl Router {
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
        if engine.settings.hellos || engine.needs(Needs::HELLOS) {
            let due = engine.now + engine.random_up_to(engine.settings.hello_interval);
            engine.timers.set(due, Timer::Hello);
        }
        for name in self.extensions.iter().flat_map(|slot| slot.standing.statistics) {
            engine.statistics.entry(name).or_default();
        }
        self.each_extension(Subject::Nothing, |hooks, node| hooks.started(node));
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
        engine.neighbours.forget_all_but_addresses();
        engine.recent = Default::default();
        if !engine.settings.keep_seq {
            engine.table.clear();
            engine.seq = engine.dialect.first_seq;
            engine.silent_until = Time::NEVER;
        }
        self.extensions.iter_mut().for_each(|slot| slot.hooks.stopped());
    }

    /// The run has ended. The extensions may record their last statistics, and the host carries out no more actions.
    pub fn finish(&mut self, now: Time) {
        self.engine.now = self.engine.now.max(now);
        self.each_extension(Subject::Nothing, |hooks, node| hooks.finished(node));
        self.engine.actions.retain(|action| matches!(action, Action::Event(_)));
    }

    /// Lets the time pass, and says whether the router runs, on this interface too.
    pub(super) fn runs_on(&mut self, now: Time, interface: InterfaceId) -> bool {
        self.timeout(now);
        self.engine.running && self.engine.interface(interface).is_some()
    }

    pub(super) fn drop_all_waiting(&mut self) {
        while let Some(&target) = self.engine.discoveries.keys().next() {
            self.remove_discovery(target);
        }
        self.drop_held(DropReason::NodeDown, |_| true);
    }
}
