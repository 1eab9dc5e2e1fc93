//! Making an extension for one node.

use super::{Extension, Node, Standing};
use crate::engine::{Rule, Rules};
use crate::message::Tag;
use crate::parameter::{Parameter, Values};
use crate::{ConfigError, Interface, Link, Load, Metric, Needs, Packet, Path, Protocol, Time};
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

/// An extension as a router holds it. The model checker copies routers, and tells them apart by `Debug`.
pub trait Hooks: for<'a> Extension<Node<'a>> + dyn_clone::DynClone + fmt::Debug + Send + Sync {}
impl<T: for<'a> Extension<Node<'a>> + Clone + fmt::Debug + Send + Sync> Hooks for T {}
dyn_clone::clone_trait_object!(Hooks);

/// One node's extension, or which parameter is wrong.
pub type Built = Result<Box<dyn Hooks>, ConfigError>;

/// An extension's entry in a [`Registry`](crate::Registry).
pub struct Registration {
    /// What users write after `+`.
    pub name: &'static str,
    /// The protocols that it works on.
    pub protocols: &'static [Protocol],
    /// Its own parameters.
    pub parameters: &'static [Parameter],
    /// The tags of its notes.
    pub tags: Tags,
    /// Makes it for one node.
    pub build: &'static (dyn Fn(&mut Setup) -> Built + Sync + RefUnwindSafe),
}

impl Registration {
    /// For both protocols, with no parameters and no notes.
    pub const fn new(
        name: &'static str,
        build: &'static (dyn Fn(&mut Setup) -> Built + Sync + RefUnwindSafe),
    ) -> Self {
        Self { name, protocols: &Protocol::ALL, parameters: &[], tags: Tags::NONE, build }
    }
}

impl fmt::Debug for Registration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// Where on the wire an extension's notes go. `rust/core/src/wire/README.md` lists the tags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tags {
    /// For a note that travels with its message from end to end.
    pub end_to_end: Option<Tag>,
    /// For a note that goes one hop, and for the extension's own messages.
    pub one_hop: Option<Tag>,
    /// For such a note in a Hello, if that has a tag of its own.
    pub in_hello: Option<Tag>,
}

impl Tags {
    /// For an extension without notes.
    pub const NONE: Self = Self { end_to_end: None, one_hop: None, in_hello: None };

    /// The same with a tag for notes from end to end.
    pub const fn end_to_end(self, number: u8) -> Self {
        Self { end_to_end: Some(Tag::new(number)), ..self }
    }

    /// The same with a tag for notes of one hop.
    pub const fn one_hop(self, number: u8) -> Self {
        Self { one_hop: Some(Tag::new(number)), ..self }
    }

    /// For an extension from outside. They follow from its name, so all nodes agree on them. There are 24 pairs to give
    /// out: 4 to 15 and 20 to 31 from end to end, and 40 to 63 for one hop.
    pub fn of(name: &str) -> Self {
        let pair = (name.bytes().fold(0_u32, |sum, byte| (sum * 31 + u32::from(byte)) % 65_521) % 24) as u8;
        Self::NONE.end_to_end(pair + if pair < 12 { 4 } else { 8 }).one_hop(40 + pair)
    }

    pub(crate) fn overlap(self, other: Self) -> bool {
        let all = |tags: Self| [tags.end_to_end, tags.one_hop, tags.in_hello].into_iter().flatten();
        all(self).any(|tag| all(other).any(|theirs| theirs == tag))
    }
}

/// An extension in a router.
#[derive(Clone, Debug)]
pub(crate) struct Slot {
    pub hooks: Box<dyn Hooks>,
    /// `None` for a part of a combination, which the user has not named.
    pub name: Option<&'static str>,
    pub needs: Needs,
    /// How many of its attempts are rings, and how many it plans in all.
    pub attempts: [u8; 2],
    pub standing: Standing,
}

/// What an extension reads its parameters from, and says what it needs with.
pub struct Setup<'a> {
    /// The value of each parameter.
    pub values: &'a Values,
    beside: &'a [&'static str],
    rules: &'a mut Rules,
    needs: Needs,
    attempts: [u8; 2],
    statistics: &'static [&'static str],
}

impl<'a> Setup<'a> {
    pub(crate) fn new(values: &'a Values, beside: &'a [&'static str], rules: &'a mut Rules) -> Self {
        Self { values, beside, rules, needs: Needs::NONE, attempts: [0, u8::MAX], statistics: &[] }
    }

    pub(crate) fn build(mut self, registration: &Registration, is_part: bool) -> Result<Slot, ConfigError> {
        let (hooks, &Registration { name, tags, .. }) = ((registration.build)(&mut self)?, registration);
        let Self { needs, attempts, statistics, .. } = self;
        self.rules.needs = self.rules.needs | needs;
        let index = self.beside.iter().position(|other| *other == name).unwrap_or(0) as u8;
        let standing = Standing { index, tags, statistics, next_own_offer: Time::ZERO };
        Ok(Slot { hooks, name: Some(name).filter(|_| !is_part), needs, attempts, standing })
    }

    /// Asks for something that costs work.
    pub fn want(&mut self, needs: Needs) {
        self.needs = self.needs | needs;
    }

    /// Declares the statistics that the extension records.
    pub fn statistics(&mut self, names: &'static [&'static str]) {
        self.statistics = names;
    }

    /// Whether the protocol has this other extension too.
    pub fn is_beside(&self, name: &str) -> bool {
        self.beside.contains(&name)
    }

    /// When a link in use fails, its data is held for this long, and no RERR is sent meanwhile.
    pub fn hold_for(&mut self, span: Duration) {
        self.rules.hold = self.rules.hold.max(Some(span));
    }

    /// The hook `attempt` plans so many requests in all. The first `rings` of them do not span the network, so it is no
    /// failure if they go unanswered.
    pub fn plan_attempts(&mut self, rings: u8, count: u8) {
        self.want(Needs::ATTEMPTS);
        self.attempts = [rings, count];
    }

    /// Each link costs what `price` says of its quality at the time.
    pub fn price_links(&mut self, price: impl Fn(&Link) -> Metric + Send + Sync + 'static) {
        self.want(Needs::LINK_QUALITY | Needs::COSTS);
        self.rules.link_price = Some(Rule(Arc::new(price)));
    }

    /// Each link on an interface costs so many times as much as `price` says.
    pub fn price_interfaces(&mut self, price: impl Fn(&Interface, &Load) -> Metric + Send + Sync + 'static) {
        self.rules.interface_price = Some(Rule(Arc::new(price)));
    }

    /// Link costs, retries and repairs give way to the load of the channel.
    pub(crate) fn heed_load(&mut self) {
        self.want(Needs::LOAD);
        self.rules.heeds_load = true;
    }

    /// The hook `forward` is called, and may be shown one packet twice. That spares the host a detour for each packet.
    pub(crate) fn steer_packets(&mut self) {
        self.rules.steers = true;
    }

    /// Of a route's several paths, a data packet takes the one that `choose` picks, in place of the first.
    pub fn choose_paths(
        &mut self,
        choose: impl Fn(&[Path], &Packet) -> Option<usize> + Send + Sync + 'static,
    ) {
        self.rules.choose_path = Some(Rule(Arc::new(choose)));
    }
}
