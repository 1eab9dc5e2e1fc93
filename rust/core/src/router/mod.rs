//! The router as its host sees it. The files beside this one each have one kind of event, and what follows from it.

mod discovery;
mod failures;
mod forwarding;
mod frames;
mod hellos;
mod hooks;
mod interfaces;
mod lifecycle;
mod maintenance;
mod messages;
mod probing;
mod replies;
mod requests;
mod tables;

use crate::dialect::Dialect;
use crate::engine::Engine;
use crate::engine::timers::Timer;
use crate::extension::{Node, Slot, Subject};
use crate::settings::Settings;
use crate::{Action, Address, Config, ConfigError, Event, Needs, NodeState, Position, Protocol, Time};

/// One node's routing protocol, for one address family.
///
/// The host sets the [interfaces](Self::set_interfaces) and calls [`start`](Self::start). Then it
/// reports what happens, with a time that never goes back. After every call it
/// [polls](Self::poll) until no action is left, and sets its one timer to the
/// [`deadline`](Self::deadline).
///
/// ```
/// use dymokit_core::*;
///
/// let mut router = Router::new(&"dymo".parse()?, 1)?;
/// let (address, rat) = ("10.0.0.1/24".parse()?, Rat("802.11g".into()));
/// let (link_address, mac) = (LinkAddress(1), Mac::new("Ieee80211Mac"));
/// router.set_interfaces(Time::ZERO, &[Interface { id: 1, address, rat, range: None, link_address, mac }], &[]);
/// router.start(Time::ZERO);
///
/// let packet = Packet::local(PacketId(1), "10.0.0.9".parse()?);
/// assert_eq!(router.route(Time::ZERO, &packet), Verdict::Hold);
/// router.timeout(router.deadline().unwrap());
/// let mut actions = std::iter::from_fn(|| router.poll());
/// assert!(actions.any(|action| matches!(action, Action::Send { to: Recipient::All, .. })));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Router {
    engine: Engine,
    extensions: Box<[Slot]>,
    /// The technologies seen so far. Unless an extension bridges them, the index is the realm.
    rats: Vec<crate::Rat>,
}

impl Router {
    /// All of the router's randomness comes from `seed`.
    pub fn new(config: &Config, seed: u64) -> Result<Self, ConfigError> {
        let (dialect, settings) =
            (Dialect::new(config.protocol(), config.values())?, Settings::new(config.values())?);
        let (extensions, rules) = config.build_extensions()?;
        Ok(Self {
            engine: Engine::new(dialect, settings, rules, seed),
            extensions: extensions.into(),
            rats: Vec::new(),
        })
    }

    /// DYMO or AODV.
    pub fn protocol(&self) -> Protocol {
        self.engine.dialect.protocol
    }

    /// What this router needs of its host. It does not change.
    pub fn needs(&self) -> Needs {
        let settings = &self.engine.settings;
        let energy = if settings.min_relay_energy > 0.0 { Needs::ENERGY } else { Needs::NONE };
        // Under Hellos, any frame is a sign of life.
        let frames = if settings.hellos { Needs::LINK_QUALITY } else { Needs::NONE };
        let fresh = if self.engine.needs(Needs::LOAD) { Needs::FRESH_STATE } else { Needs::NONE };
        self.engine.rules.needs | energy | frames | fresh
    }

    /// Says how the node is now.
    pub fn set_state(&mut self, state: NodeState) {
        if self.engine.state.forwarding && !state.forwarding && self.engine.settings.relay {
            let text = "IP forwarding is off on this node, so no route can lead through it. Turn it on, or set \
                        `relay = false` to say that this is meant";
            self.engine.report(Event::Warning(text.into()));
        }
        self.engine.state = state;
    }

    /// Answers [`Action::Locate`].
    pub fn locate(&mut self, address: Address, position: Position) {
        if self.engine.discoveries.contains_key(&address) {
            self.engine.located.insert(address, position);
        }
    }

    /// Time has passed. Every other call that takes the time does this first.
    #[inline]
    pub fn timeout(&mut self, now: Time) {
        if self.deadline().is_some_and(|deadline| deadline <= now) {
            self.fire_timers(now);
        }
        self.engine.now = self.engine.now.max(now);
    }

    /// When to call [`timeout`](Self::timeout), if ever.
    #[inline]
    pub fn deadline(&self) -> Option<Time> {
        self.engine.timers.next()
    }

    /// Takes the next action that the host must carry out.
    #[inline]
    pub fn poll(&mut self) -> Option<Action> {
        self.engine.actions.pop_front()
    }

    fn fire_timers(&mut self, now: Time) {
        while let Some((due, timer)) = self.engine.timers.pop_due(now) {
            self.engine.now = self.engine.now.max(due);
            match timer {
                Timer::Route(key) => self.route_due(key),
                Timer::Discovery(target) => self.discovery_due(target),
                Timer::Relay(copy) => self.relay_due(copy.0, copy.1),
                Timer::Send(outgoing) => self.engine.outbox.push_back(*outgoing),
                Timer::Admit(held) if self.engine.interface(held.0.interface).is_some() => {
                    self.handle(held.0, held.1)
                }
                Timer::Admit(_) => {}
                Timer::Hello => self.hello_due(),
                Timer::Silence(hop) => self.silence_due(hop),
                Timer::Ack(hop) => self.ack_due(hop),
                Timer::Probe(hop) => self.probe_due(hop),
                Timer::Extension { index, token } => {
                    let Slot { hooks, standing, .. } = &mut self.extensions[usize::from(index)];
                    hooks.timeout(&mut Node::new(&mut self.engine, standing, Subject::Nothing), token);
                }
            }
            self.finish_step();
        }
    }

    /// Ends a step: reports lost routes, sends what is due, and lets waiting data go.
    fn finish_step(&mut self) {
        loop {
            while let Some(hop) = self.engine.links_to_break.pop() {
                if self.engine.table.iter().any(|(_, route)| route.leads_through(hop)) {
                    self.lose_neighbour(hop);
                }
            }
            while let Some(target) = self.engine.sought.pop() {
                self.begin(target, None, None);
            }
            self.settle();
            // A hook that has just run may have left more to do.
            if self.engine.links_to_break.is_empty() && self.engine.sought.is_empty() {
                return;
            }
        }
    }

    fn settle(&mut self) {
        self.report_lost(self.engine.dialect.max_hops);
        for key in std::mem::take(&mut self.engine.gained) {
            self.end_discoveries(key);
            self.transmit();
            self.release(key);
        }
        self.transmit();
    }
}
