//! Where in a `DymokitCall` each type of argument and answer travels. dymokit and the extension each use one direction.

use crate::node::Node;
use crate::raw;
use crate::sys::*;
use crate::values::*;

/// In seconds. A message that came much later might name a route that its sender has forgotten.
const MAX_DELAY: f64 = 1.0;
const MAX_ATTEMPTS: u64 = 20;

/// A call as dymokit makes it.
#[derive(Default)]
pub struct Call {
    pub raw: DymokitCall,
    /// From a hook that has no node to show it.
    pub warning: Option<String>,
    /// What `raw` points to.
    paths: Vec<DymokitPathView>,
}

/// Makes the calls into an extension from outside.
pub trait Caller<N> {
    /// `show` puts the arguments in. `None` if the extension lacks this hook.
    fn call<A: Outcome>(
        &mut self,
        hook: u32,
        node: Option<&mut N>,
        show: impl FnOnce(&mut Call),
    ) -> Option<A>;
}

/// A [`Caller`] as an extension.
#[derive(Clone, Debug)]
pub struct Called<C>(pub C);

/// A call as the extension reads it. Only the parts that its hook takes have a meaning.
pub struct Shown<'a> {
    pub(crate) call: &'a DymokitCall,
    bytes: &'a [u8],
    paths: Vec<Path>,
    message: Message<'a>,
    packet: Option<Packet>,
    frame: Frame,
    mac: Option<Mac<'a>>,
}

impl<'a> Shown<'a> {
    /// # Safety
    /// What the call points to must last as long as the call.
    pub(crate) unsafe fn new(call: &'a DymokitCall) -> Self {
        let DymokitCall { message: m, packet: p, number, flag, .. } = *call;
        // SAFETY: the caller's promise.
        let (bytes, note, hop_note, paths) = unsafe {
            (call.bytes.get(), m.note.get(), m.hop_note.get(), raw::paths(call.paths, call.path_count))
        };
        let kinds = [Kind::Request, Kind::Reply, Kind::Error, Kind::Hello];
        let DymokitMessageView {
            id,
            sequence_number,
            metric,
            hop_count,
            hop_limit,
            own,
            after_failure,
            first,
            ..
        } = m;
        let message = Message {
            kind: kinds.get(m.kind as usize).copied().unwrap_or(Kind::Other),
            origin: m.origin.get(),
            target: m.target.get(),
            id,
            sequence_number,
            metric,
            hop_count,
            hop_limit,
            own,
            after_failure,
            first,
            note,
            hop_note,
        };
        let (source, destination) = (p.source.get(), p.destination.get());
        let DymokitPacketView { size, flow, own, identity, .. } = p;
        let packet = destination.map(|destination| Packet { source, destination, size, flow, own, identity });
        let kind =
            [FrameKind::Control, FrameKind::Data].get(number as usize).copied().unwrap_or(FrameKind::Ack);
        let (transmitter, receiver) = (call.hop.get(), call.address.get());
        let frame = Frame { kind, transmitter, receiver, source, destination, retry: flag };
        let (bytes, retries) = (bytes.unwrap_or_default(), Some(number as u32).filter(|&n| n != u32::MAX));
        let mac = str::from_utf8(bytes).ok().map(|name| Mac {
            name,
            reports_breaks: flag,
            retries,
            ..Mac::default()
        });
        Self { call, bytes, paths, message, packet, frame, mac }
    }
}

/// What a hook is shown.
pub trait Argument<'a>: Sized {
    fn put(self, call: &mut Call);
    fn take(shown: &'a Shown<'a>) -> Option<Self>;
}

/// For each type: how dymokit puts a value into the call, and how the extension takes it out.
macro_rules! arguments {
    ($($type:ty: |$value:ident, $call:ident| $put:expr, |$shown:ident| $take:expr;)*) => {$(
        impl<'a> Argument<'a> for $type {
            fn put(self, Call { raw: $call, .. }: &mut Call) {
                let $value = self;
                $put
            }

            fn take($shown: &'a Shown<'a>) -> Option<Self> {
                $take
            }
        }
    )*};
}

arguments! {
    bool: |flag, call| call.flag = flag, |shown| Some(shown.call.flag);
    u32: |number, call| call.number = number.into(), |shown| Some(shown.call.number as u32);
    u64: |number, call| call.number = number, |shown| Some(shown.call.number);
    Address: |address, call| call.address = DymokitAddress::of(address), |shown| shown.call.address.get();
    Hop: |hop, call| call.hop = DymokitHop::of(hop), |shown| shown.call.hop.get();
    Option<Hop>: |hop, call| call.hop = DymokitHop::of(hop), |shown| Some(shown.call.hop.get());
    &'a [u8]: |bytes, call| call.bytes = DymokitBytes::of(bytes), |shown| Some(shown.bytes);
    Path: |path, call| (call.hop, call.number) = (DymokitHop::of(path.hop), path.metric.into()),
        |shown| Some(Path { hop: shown.call.hop.get()?, metric: shown.call.number as u32, label: None });
    &'a Message<'a>: |message, call| call.message = message_view(message), |shown| Some(&shown.message);
    &'a Packet: |packet, call| call.packet = packet_view(packet), |shown| shown.packet.as_ref();
    &'a Frame: |frame, call| {
        (call.number, call.hop, call.flag) = (frame.kind as u64, DymokitHop::of(frame.transmitter), frame.retry);
        [call.address, call.packet.source, call.packet.destination] =
            [frame.receiver, frame.source, frame.destination].map(DymokitAddress::of)
    }, |shown| Some(&shown.frame);
    &'a Mac<'a>: |mac, call| {
        (call.bytes, call.flag) = (DymokitBytes::of(mac.name.as_bytes()), mac.reports_breaks);
        call.number = mac.retries.unwrap_or(u32::MAX).into()
    }, |shown| shown.mac.as_ref();
    Search: |search, call| {
        (call.number, call.message.metric, call.message.hop_limit) = (search.number.into(), search.known, search.max_hops)
    }, |shown| {
        Some(Search { number: shown.call.number as u32, known: shown.message.metric, max_hops: shown.message.hop_limit })
    };
}

impl<'a> Argument<'a> for &'a [Path] {
    fn put(self, call: &mut Call) {
        call.paths = self.iter().map(DymokitPathView::of).collect();
        (call.raw.paths, call.raw.path_count) = (call.paths.as_ptr(), call.paths.len());
    }

    fn take(shown: &'a Shown<'a>) -> Option<Self> {
        Some(&shown.paths)
    }
}

fn message_view(message: &Message) -> DymokitMessageView {
    let Message { id, sequence_number, metric, hop_count, hop_limit, own, after_failure, first, .. } =
        *message;
    DymokitMessageView {
        kind: message.kind as u32,
        origin: DymokitAddress::of(message.origin),
        target: DymokitAddress::of(message.target),
        id,
        sequence_number,
        metric,
        hop_count,
        hop_limit,
        own,
        after_failure,
        first,
        note: DymokitBytes::of(message.note),
        hop_note: DymokitBytes::of(message.hop_note),
    }
}

fn packet_view(&Packet { source, destination, size, flow, own, identity }: &Packet) -> DymokitPacketView {
    let [source, destination] = [source, Some(destination)].map(DymokitAddress::of);
    DymokitPacketView { source, destination, size, flow, own, identity }
}

/// What a hook answers.
pub trait Outcome: Sized {
    /// The call's `choice` and `value`.
    fn give(self, call: &DymokitCall) -> (u32, f64);
    /// An answer that is out of range is an error.
    fn take(call: &Call) -> Result<Self, String>;
}

/// For each type: how the extension gives an answer, and how dymokit checks and takes it.
macro_rules! outcomes {
    ($($type:ty: |$value:pat_param, $to:pat_param| $give:expr, |$call:pat_param| $take:expr;)*) => {$(
        impl Outcome for $type {
            fn give(self, $to: &DymokitCall) -> (u32, f64) {
                let $value = self;
                $give
            }

            fn take($call: &Call) -> Result<Self, String> {
                $take
            }
        }
    )*};
}

outcomes! {
    (): |(), _| (0, 0.0), |_| Ok(());
    bool: |yes, _| (yes.into(), 0.0), |call| choice(call, &[false, true]);
    f64: |cost, _| (0, cost), |call| within("a link's cost", call.raw.value, [1.0, 100.0]);
    Take: |take, _| (take as u32, 0.0), |call| choice(call, &[Take::No, Take::IfBetter, Take::Always]);
    Suspect: |fate, _| (fate as u32, 0.0), |call| choice(call, &[Suspect::Break, Suspect::Keep, Suspect::Retry]);
    Answer: |answer, _| match answer {
        Answer::Yes => (DYMOKIT_ANSWER_YES, 0.0),
        Answer::After(seconds) => (DYMOKIT_ANSWER_AFTER, seconds),
        Answer::NotThisCopy => (DYMOKIT_ANSWER_NOT_THIS_COPY, 0.0),
        Answer::Never => (DYMOKIT_ANSWER_NEVER, 0.0),
    }, |call| match choice(call, &[Answer::Yes, Answer::After(0.0), Answer::NotThisCopy, Answer::Never])? {
        Answer::After(_) => within("the seconds of a delay", call.raw.value, [0.0, MAX_DELAY]).map(Answer::After),
        answer => Ok(answer),
    };
    Forward: |forward, _| match forward {
        Forward::Usual => (0, 0.0),
        Forward::Discard => (1, 0.0),
        Forward::Via(index) => (2, index as f64),
    }, |call| match (choice(call, &[Forward::Usual, Forward::Discard, Forward::Via(0)])?, call.raw) {
        (Forward::Via(_), DymokitCall { value, path_count, .. }) => (0.0..path_count as f64)
            .contains(&value)
            .then_some(Forward::Via(value as usize))
            .ok_or_else(|| format!("there is no path {value}: the route has {path_count}, counting from 0")),
        (forward, _) => Ok(forward),
    };
    Option<Attempt>: |attempt, _| attempt.map_or((0, 0.0), |attempt| (attempt.hop_limit, attempt.wait)),
        |&Call { raw: DymokitCall { choice: hop_limit, value, number, .. }, .. }| {
        let attempt = || within("the seconds of a wait", value, [0.001, 60.0]).map(|wait| Attempt { hop_limit, wait });
        (hop_limit > 0 && number < MAX_ATTEMPTS).then(attempt).transpose()
    };
    Option<String>: |warning, call| {
        warning.inspect(|text| Node(call).warn(text));
        (0, 0.0)
    }, |call| Ok(call.warning.clone());
}

fn choice<T: Copy>(call: &Call, answers: &[T]) -> Result<T, String> {
    let choice = call.raw.choice;
    answers.get(choice as usize).copied().ok_or_else(|| format!("{choice} is none of this hook's answers"))
}

/// `value`, if it is in the range. `what` names it in the refusal.
pub fn within(what: &str, value: f64, [least, most]: [f64; 2]) -> Result<f64, String> {
    if (least..=most).contains(&value) {
        Ok(value)
    } else {
        Err(format!("{what} must be from {least} to {most}, not {value}"))
    }
}
