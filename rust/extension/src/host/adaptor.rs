//! An extension from outside, as one of the core's. Each answer is checked before the core gets it.

use super::calls::{Callbacks, Instance};
use super::declaration::Declaration;
use super::requests::{OFFER, Requests, Standing};
use super::views::{hop_view, message_view, path_views, seconds, within};
use crate::sys::*;
use dymokit_core::extension::*;
use dymokit_core::message::{Body, Message};
use dymokit_core::{
    Address, Config, ConfigError, Frame, Hop, InterfaceId, Mac, Metric, Packet, Passage, Path, Time,
};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// The most paths of one route. Each further path has its RREQ relayed again.
const MAX_PATHS: usize = 8;
const MAX_ATTEMPTS: u8 = 20;
/// In seconds. A message that came much later might name a route that its sender has forgotten.
const MAX_DELAY: f64 = 1.0;
/// How long the want `hold` keeps the data of a broken link, for an offer to come.
const HOLD: Duration = Duration::from_millis(200);

#[derive(Debug)]
pub struct Plugin {
    pub callbacks: Callbacks,
    pub declaration: Declaration,
}

impl Factory for Plugin {
    fn build(&'static self, config: &Config, tags: Tags) -> Result<Box<dyn Extension>, ConfigError> {
        let Self { callbacks, declaration } = self;
        let instance = callbacks.create(&mut |request| declaration.answer(config, request));
        let instance = Arc::new(Mutex::new(instance.map_err(ConfigError::Extension)?));
        Ok(Box::new(Adaptor {
            callbacks,
            instance,
            standing: Standing { declaration, tags, next_own_offer: Time::ZERO },
        }))
    }
}

/// The table cannot copy an instance, so the copies of a router share theirs.
#[derive(Clone, Debug)]
struct Adaptor {
    callbacks: &'static Callbacks,
    instance: Arc<Mutex<Instance>>,
    standing: Standing,
}

fn about(hop: Hop) -> DymokitCall {
    DymokitCall { hop: hop_view(hop), ..Default::default() }
}

impl Adaptor {
    /// Calls a hook, if the extension has it. Gives the call with its answer.
    fn call(
        &mut self,
        context: &mut Context,
        hook: u32,
        call: impl FnOnce(&Context) -> DymokitCall,
    ) -> Option<DymokitCall> {
        self.call_with(context, &mut Requests::of(hook), call)
    }

    fn call_with(
        &mut self,
        context: &mut Context,
        requests: &mut Requests,
        call: impl FnOnce(&Context) -> DymokitCall,
    ) -> Option<DymokitCall> {
        let hook = Some(requests.hook).filter(|&hook| self.callbacks.has(hook))?;
        let (now, own) = ((context.now() - Time::ZERO).as_secs_f64(), DymokitAddress::of(context.address()));
        let mut call = DymokitCall { hook, now, own, ..call(context) };
        let mut instance = self.instance.lock().unwrap_or_else(PoisonError::into_inner);
        let outcome = self.callbacks.call(&mut instance, &mut call, &mut |request| {
            requests.serve(&mut self.standing, context, request)
        });
        self.checked(&call, outcome);
        Some(call)
    }

    /// The same for a hook that has no node. Also gives its warning.
    fn call_alone(&self, hook: u32, call: DymokitCall) -> Option<(DymokitCall, Option<String>)> {
        let hook = Some(hook).filter(|&hook| self.callbacks.has(hook))?;
        let (mut call, mut requests) = (DymokitCall { hook, ..call }, Requests::of(hook));
        let mut instance = self.instance.lock().unwrap_or_else(PoisonError::into_inner);
        let outcome = self
            .callbacks
            .call(&mut instance, &mut call, &mut |request| requests.serve_without_node(request));
        self.checked(&call, outcome);
        Some((call, requests.warning))
    }

    fn checked<T>(&self, call: &DymokitCall, outcome: Result<T, String>) -> T {
        outcome.unwrap_or_else(|why| self.callbacks.fail(call, &why))
    }

    fn choice<T: Copy>(&self, call: &DymokitCall, answers: &[T]) -> T {
        let answer = answers.get(call.choice as usize).copied();
        self.checked(call, answer.ok_or_else(|| format!("{} is none of this hook's answers", call.choice)))
    }

    fn ruling(&self, call: &DymokitCall) -> Relay {
        match self.choice(call, &[Relay::Yes, Relay::After(Duration::ZERO), Relay::NotThisCopy, Relay::Never])
        {
            Relay::After(_) => {
                Relay::After(self.checked(call, seconds("a delay", call.value, [0.0, MAX_DELAY])))
            }
            ruling => ruling,
        }
    }

    /// Makes the call about a message that has come.
    fn arrival<'a>(&self, from: Hop, message: &'a Message) -> impl Fn(&Context) -> DymokitCall + use<'a> {
        let tags = self.standing.tags;
        move |context| {
            let first = matches!(&message.body, Body::Request(request)
                if !context.has_seen(from.interface, request) && !context.is_own(request.origin.prefix.addr()));
            DymokitCall {
                message: DymokitMessageView { first, ..message_view(message, tags) },
                ..about(from)
            }
        }
    }

    fn take_notice(&mut self, context: &mut Context, from: Hop, notice: &Message) {
        if let Some(bytes) = notice.note(self.standing.tags.one_hop) {
            self.call(context, DYMOKIT_HOOK_TOLD, |_| DymokitCall {
                bytes: DymokitBytes::of(bytes),
                ..about(from)
            });
        }
        let Some(offer) =
            notice.note(OFFER).and_then(|note| self.standing.read_offer(note, context.is_ipv6()))
        else {
            return;
        };
        let (address, number) =
            (DymokitAddress::of(offer.advert.prefix.addr()), offer.advert.metric.0.into());
        let call =
            self.call(context, DYMOKIT_HOOK_OFFERED, |_| DymokitCall { address, number, ..about(from) });
        let answers = [crate::Take::No, crate::Take::IfBetter, crate::Take::Always];
        match call.map_or(crate::Take::IfBetter, |call| self.choice(&call, &answers)) {
            crate::Take::No => false,
            crate::Take::IfBetter => context.accept(from, offer),
            crate::Take::Always => context.switch_to(from, offer),
        };
    }
}

impl Extension for Adaptor {
    fn wants(&self) -> Wants {
        let wants = |what| self.standing.declaration.wants(what);
        Wants {
            one_realm: wants("one-realm"),
            hellos: wants("hellos"),
            position: wants("position"),
            overhearing: self.callbacks.has(DYMOKIT_HOOK_OVERHEARD),
            repair_time: wants("hold").then_some(HOLD),
        }
    }

    fn asks(&self, asks: &mut Asks) {
        let (wants, has) = (|what| self.standing.declaration.wants(what), |hook| self.callbacks.has(hook));
        asks.link_quality |=
            wants("link-quality") || has(DYMOKIT_HOOK_ACKNOWLEDGED) || has(DYMOKIT_HOOK_SUSPECT);
        asks.neighbour_costs |= has(DYMOKIT_HOOK_COST);
        asks.passages |= has(DYMOKIT_HOOK_ARRIVED);
        asks.own_search |= has(DYMOKIT_HOOK_ATTEMPT);
        asks.forwarding |= has(DYMOKIT_HOOK_FORWARD);
        asks.velocity |= wants("velocity");
        asks.energy |= wants("energy");
        asks.fresh_state |= wants("position") || wants("velocity") || wants("energy");
        asks.known_addresses |= wants("known-addresses");
        asks.repair |= wants("repair");
    }

    fn started(&mut self, context: &mut Context) {
        self.standing.declaration.statistics.iter().for_each(|name| context.record(name, None));
        self.call(context, DYMOKIT_HOOK_STARTED, |_| Default::default());
    }

    fn stopped(&mut self) {
        self.call_alone(DYMOKIT_HOOK_STOPPED, Default::default());
    }

    fn timeout(&mut self, context: &mut Context, number: u64) {
        self.call(context, DYMOKIT_HOOK_TIMEOUT, |_| DymokitCall { number, ..Default::default() });
    }

    fn sending(&mut self, context: &mut Context, Sending { attempt, .. }: Sending, message: &mut Message) {
        if message.body == Body::Notice {
            return;
        }
        let (mut requests, tags) = (Requests::of(DYMOKIT_HOOK_SENDING), self.standing.tags);
        self.call_with(context, &mut requests, |_| {
            let (own, after_failure) =
                (attempt.is_some(), attempt.is_some_and(|attempt| attempt.after_failure));
            let message = DymokitMessageView { own, after_failure, ..message_view(message, tags) };
            DymokitCall { message, ..Default::default() }
        });
        requests.notes.into_iter().for_each(|note| message.set_note(note.tag, note.value));
    }

    fn admit(&mut self, context: &mut Context, from: Hop, message: &mut Message) -> Admit {
        if message.body == Body::Notice {
            return Admit::Now;
        }
        let arrival = self.arrival(from, message);
        if let Some(call) = self.call(context, DYMOKIT_HOOK_COST, &arrival) {
            let cost = self.checked(&call, within("a link's cost", call.value, [1.0, 100.0]));
            context.raise_neighbour_cost(from, Metric(cost.round() as u16));
        }
        match self.call(context, DYMOKIT_HOOK_ADMIT, &arrival).map(|call| self.ruling(&call)) {
            None | Some(Relay::Yes) => Admit::Now,
            Some(Relay::After(delay)) => Admit::After(delay),
            Some(Relay::NotThisCopy | Relay::Never) => Admit::Never,
        }
    }

    fn received(&mut self, context: &mut Context, from: Hop, message: &mut Message) {
        let mut requests = Requests::of(DYMOKIT_HOOK_RECEIVED);
        match &message.body {
            Body::Notice => return self.take_notice(context, from, message),
            Body::Request(request) => requests.request = Some((from, request)),
            _ => {}
        }
        let arrival = self.arrival(from, message);
        self.call_with(context, &mut requests, arrival);
    }

    fn relay(&mut self, context: &mut Context, &Arrival { from, message, first, .. }: &Arrival) -> Relay {
        let tags = self.standing.tags;
        let call = self.call(context, DYMOKIT_HOOK_RELAY, |_| DymokitCall {
            message: DymokitMessageView { first, ..message_view(message, tags) },
            ..about(from)
        });
        call.map_or(Relay::Yes, |call| self.ruling(&call))
    }

    fn keep_beside(&self, paths: &[Path], path: &Path, flag: bool) -> bool {
        if paths.len() >= MAX_PATHS || !self.callbacks.has(DYMOKIT_HOOK_KEEP_BESIDE) {
            return false;
        }
        let (views, number) = (path_views(paths), path.metric.0.into());
        let call =
            DymokitCall { paths: views.as_ptr(), path_count: views.len(), number, flag, ..about(path.hop) };
        self.call_alone(DYMOKIT_HOOK_KEEP_BESIDE, call)
            .is_some_and(|(call, _)| self.choice(&call, &[false, true]))
    }

    fn forward(&mut self, context: &mut Context, packet: &Packet, paths: &[Path]) -> Forward {
        let (views, mut requests) = (path_views(paths), Requests::of(DYMOKIT_HOOK_FORWARD));
        let call = self.call_with(context, &mut requests, |context| {
            let packet = DymokitPacketView {
                source: DymokitAddress::of(packet.source),
                destination: DymokitAddress::of(packet.destination),
                size: packet.size,
                flow: packet.flow,
                own: !context.is_relayed(packet),
                identity: 0,
            };
            DymokitCall { packet, paths: views.as_ptr(), path_count: views.len(), ..Default::default() }
        });
        let Some(call) = call else { return Forward::Usual };
        let ruling =
            self.choice(&call, &[Some(Forward::Usual), Some(Forward::Discard), None]).unwrap_or_else(|| {
                let path = paths.get(call.value as usize).filter(|_| call.value >= 0.0);
                let why = || {
                    format!("there is no path {}: the route has {}, counting from 0", call.value, paths.len())
                };
                Forward::Via(self.checked(&call, path.ok_or_else(why)).hop)
            });
        requests.astray.map_or(ruling, |hop| ruling.max(Forward::Astray(hop)))
    }

    fn arrived(&mut self, context: &mut Context, passage: &Passage) -> bool {
        let call = self.call(context, DYMOKIT_HOOK_ARRIVED, |_| {
            let [source, destination] = [passage.source, passage.destination].map(DymokitAddress::of);
            let (identity, Passage { size, flow, .. }) = (passage.identity.unwrap_or(0), *passage);
            let packet = DymokitPacketView { source, destination, size, flow, own: false, identity };
            DymokitCall { packet, ..passage.previous.map(about).unwrap_or_default() }
        });
        call.is_some_and(|call| self.choice(&call, &[false, true]))
    }

    fn overheard(&mut self, context: &mut Context, interface: InterfaceId, frame: Frame) {
        let (kind, from, to) = match frame {
            Frame::Control { from, to, .. } => (DYMOKIT_FRAME_CONTROL, Some(from), to),
            Frame::Ack { to } => (DYMOKIT_FRAME_ACK, None, to),
            Frame::Data { from: neighbour, to, destination, retry } => {
                return self.overheard_afar(
                    context,
                    Hop { interface, neighbour },
                    Some(to),
                    destination,
                    retry,
                );
            }
        };
        let hop = DymokitHop { interface_id: interface.0, neighbour: DymokitAddress::of(from) };
        self.call(context, DYMOKIT_HOOK_OVERHEARD, |_| DymokitCall {
            number: kind.into(),
            hop,
            address: DymokitAddress::of(to),
            ..Default::default()
        });
    }

    fn overheard_afar(
        &mut self,
        context: &mut Context,
        from: Hop,
        to: Option<Address>,
        destination: Address,
        flag: bool,
    ) {
        self.call(context, DYMOKIT_HOOK_OVERHEARD, |context| {
            let [source, destination, address] =
                [context.overheard_source(), Some(destination), to].map(DymokitAddress::of);
            let packet = DymokitPacketView { source, destination, ..Default::default() };
            DymokitCall { number: DYMOKIT_FRAME_DATA.into(), address, packet, flag, ..about(from) }
        });
    }

    fn acknowledged(&mut self, context: &mut Context, hop: Hop) {
        self.call(context, DYMOKIT_HOOK_ACKNOWLEDGED, |_| about(hop));
    }

    fn suspect(&mut self, context: &mut Context, hop: Hop) -> Suspect {
        let call = self.call(context, DYMOKIT_HOOK_SUSPECT, |_| about(hop));
        call.map_or(Suspect::Break, |call| {
            self.choice(&call, &[Suspect::Break, Suspect::Keep, Suspect::Retry])
        })
    }

    fn link_failed(&mut self, context: &mut Context, hop: Hop) {
        self.call(context, DYMOKIT_HOOK_LINK_FAILED, |_| about(hop));
    }

    fn attempt(&self, Search { number, known, max_hops, .. }: Search) -> Option<Attempt> {
        let (metric, hop_limit) = (known.map_or(0, |known| known.0.into()), max_hops.into());
        let message = DymokitMessageView { metric, hop_limit, ..Default::default() };
        let call = DymokitCall { number: number.into(), message, ..Default::default() };
        let (call, _) = self.call_alone(DYMOKIT_HOOK_ATTEMPT, call)?;
        (call.choice > 0 && number < MAX_ATTEMPTS).then(|| Attempt {
            hop_limit: call.choice.min(hop_limit) as u8,
            wait: self.checked(&call, seconds("a wait", call.value, [0.001, 60.0])),
            after_failure: number > 0,
            last: false,
        })
    }

    fn check_mac(&self, mac: &Mac) -> Option<String> {
        let (bytes, number) = (DymokitBytes::of(mac.name.as_bytes()), mac.retries.unwrap_or(u32::MAX).into());
        self.call_alone(
            DYMOKIT_HOOK_CHECK_MAC,
            DymokitCall { bytes, number, flag: mac.reports_breaks, ..Default::default() },
        )?
        .1
    }
}
