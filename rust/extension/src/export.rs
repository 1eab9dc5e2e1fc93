//! The table of C callbacks over an [`Extension`]. Only the macro [`extension!`](crate::extension) uses it.

use crate::sys::*;
use crate::*;
use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// Each hook's bit in the table, under the hook's name.
#[allow(non_upper_case_globals)]
pub mod bits {
    use crate::sys::*;

    pub const new: u32 = 0;
    pub const started: u32 = 1 << DYMOKIT_HOOK_STARTED;
    pub const stopped: u32 = 1 << DYMOKIT_HOOK_STOPPED;
    pub const timeout: u32 = 1 << DYMOKIT_HOOK_TIMEOUT;
    pub const sending: u32 = 1 << DYMOKIT_HOOK_SENDING;
    pub const cost: u32 = 1 << DYMOKIT_HOOK_COST;
    pub const admit: u32 = 1 << DYMOKIT_HOOK_ADMIT;
    pub const received: u32 = 1 << DYMOKIT_HOOK_RECEIVED;
    pub const relay: u32 = 1 << DYMOKIT_HOOK_RELAY;
    pub const told: u32 = 1 << DYMOKIT_HOOK_TOLD;
    pub const offered: u32 = 1 << DYMOKIT_HOOK_OFFERED;
    pub const keep_beside: u32 = 1 << DYMOKIT_HOOK_KEEP_BESIDE;
    pub const forward: u32 = 1 << DYMOKIT_HOOK_FORWARD;
    pub const arrived: u32 = 1 << DYMOKIT_HOOK_ARRIVED;
    pub const overheard: u32 = 1 << DYMOKIT_HOOK_OVERHEARD;
    pub const acknowledged: u32 = 1 << DYMOKIT_HOOK_ACKNOWLEDGED;
    pub const suspect: u32 = 1 << DYMOKIT_HOOK_SUSPECT;
    pub const link_failed: u32 = 1 << DYMOKIT_HOOK_LINK_FAILED;
    pub const attempt: u32 = 1 << DYMOKIT_HOOK_ATTEMPT;
    pub const check_mac: u32 = 1 << DYMOKIT_HOOK_CHECK_MAC;
}

pub struct Table(pub DymokitExtension);

// SAFETY: a table never changes, and points only to constants.
unsafe impl Sync for Table {}

impl Table {
    /// `name` ends with a zero byte.
    pub const fn of<T: Extension>(name: &'static str, hooks: u32) -> Self {
        Self(DymokitExtension {
            version: DYMOKIT_EXTENSION_VERSION,
            name: name.as_ptr().cast(),
            hooks,
            data: std::ptr::null_mut(),
            create: Some(create::<T>),
            hook: Some(hook::<T>),
            destroy: Some(destroy::<T>),
        })
    }
}

thread_local! {
    static IS_IN_HOOK: Cell<bool> = const { Cell::new(false) };
    /// The latest panic of a hook, with its place.
    static PANIC: RefCell<String> = const { RefCell::new(String::new()) };
}

/// Runs the author's code, and reports a panic as the extension's failure.
fn guard<T>(call: &DymokitCall, body: impl FnOnce() -> T) -> Option<T> {
    static LISTEN: Once = Once::new();
    LISTEN.call_once(|| {
        let usual = panic::take_hook();
        panic::set_hook(Box::new(move |info| match info.location().filter(|_| IS_IN_HOOK.get()) {
            Some(place) => {
                let text = info.payload_as_str().unwrap_or("a panic");
                PANIC.set(format!("{}:{}: {text}", place.file(), place.line()))
            }
            None => usual(info),
        }))
    });
    IS_IN_HOOK.set(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(body));
    IS_IN_HOOK.set(false);
    outcome.inspect_err(|_| Node(call).fail(&PANIC.take())).ok()
}

unsafe extern "C" fn create<T: Extension>(_: *mut c_void, call: *mut DymokitCall) -> *mut c_void {
    // SAFETY: dymokit gives a valid call.
    let call = unsafe { &*call };
    let made = guard(call, || T::new(&mut Setup(Node(call))));
    made.map_or(std::ptr::null_mut(), |made| Box::into_raw(Box::new(made)).cast())
}

unsafe extern "C" fn destroy<T>(extension: *mut c_void) {
    // SAFETY: it came from `create`, and is destroyed once.
    let extension = unsafe { Box::from_raw(extension.cast::<T>()) };
    panic::catch_unwind(AssertUnwindSafe(|| drop(extension))).ok();
}

unsafe extern "C" fn hook<T: Extension>(extension: *mut c_void, call: *mut DymokitCall) {
    // SAFETY: the extension came from `create`, and dymokit gives a valid call.
    let (extension, call) = unsafe { (&mut *extension.cast::<T>(), &mut *call) };
    if let Some(answer) = guard(call, || dispatch(extension, call)).flatten() {
        (call.choice, call.value) = answer;
    }
}

/// Calls the hook. Gives the call's `choice` and `value`, if the hook answers anything.
fn dispatch(extension: &mut impl Extension, call: &DymokitCall) -> Option<(u32, f64)> {
    let (node, hop) = (&mut Node(call), call.hop.get());
    // SAFETY: what a call points to lasts as long as the call.
    let (bytes, paths) =
        unsafe { (call.bytes.get().unwrap_or_default(), raw::paths(call.paths, call.path_count)) };
    let choice = |choice: u32| Some((choice, 0.0));
    match call.hook {
        DYMOKIT_HOOK_STARTED => extension.started(node),
        DYMOKIT_HOOK_STOPPED => extension.stopped(),
        DYMOKIT_HOOK_TIMEOUT => extension.timeout(node, call.number),
        DYMOKIT_HOOK_SENDING => extension.sending(node, &message(call)),
        DYMOKIT_HOOK_COST => return Some((0, extension.cost(node, hop?, &message(call)))),
        DYMOKIT_HOOK_ADMIT => return Some(flatten(extension.admit(node, hop?, &message(call)))),
        DYMOKIT_HOOK_RECEIVED => extension.received(node, hop?, &message(call)),
        DYMOKIT_HOOK_RELAY => return Some(flatten(extension.relay(node, hop?, &message(call)))),
        DYMOKIT_HOOK_TOLD => extension.told(node, hop?, bytes),
        DYMOKIT_HOOK_OFFERED => {
            return choice(extension.offered(node, hop?, call.address.get()?, call.number as u32) as u32);
        }
        DYMOKIT_HOOK_KEEP_BESIDE => {
            let path = Path { hop: hop?, metric: call.number as u32 };
            return choice(extension.keep_beside(&paths, path, call.flag).into());
        }
        DYMOKIT_HOOK_FORWARD => {
            return match extension.forward(node, &packet(call)?, &paths) {
                Forward::Usual => choice(0),
                Forward::Discard => choice(1),
                Forward::Via(index) => Some((2, index as f64)),
            };
        }
        DYMOKIT_HOOK_ARRIVED => return choice(extension.arrived(node, hop, &packet(call)?).into()),
        DYMOKIT_HOOK_OVERHEARD => extension.overheard(node, &frame(call)),
        DYMOKIT_HOOK_ACKNOWLEDGED => extension.acknowledged(node, hop?),
        DYMOKIT_HOOK_SUSPECT => return choice(extension.suspect(node, hop?) as u32),
        DYMOKIT_HOOK_LINK_FAILED => extension.link_failed(node, hop?),
        DYMOKIT_HOOK_ATTEMPT => {
            let DymokitMessageView { metric: known, hop_limit: max_hops, .. } = call.message;
            let attempt = extension.attempt(Search { number: call.number as u32, known, max_hops })?;
            return Some((attempt.hop_limit, attempt.wait));
        }
        DYMOKIT_HOOK_CHECK_MAC => {
            let (name, retries) = (str::from_utf8(bytes).ok()?, call.number as u32);
            let retries = (retries != u32::MAX).then_some(retries);
            node.warn(&extension.check_mac(&Mac { name, reports_breaks: call.flag, retries })?)
        }
        _ => {}
    }
    None
}

fn flatten(answer: Answer) -> (u32, f64) {
    match answer {
        Answer::Yes => (DYMOKIT_ANSWER_YES, 0.0),
        Answer::After(seconds) => (DYMOKIT_ANSWER_AFTER, seconds),
        Answer::NotThisCopy => (DYMOKIT_ANSWER_NOT_THIS_COPY, 0.0),
        Answer::Never => (DYMOKIT_ANSWER_NEVER, 0.0),
    }
}

fn message(call: &DymokitCall) -> Message<'_> {
    let view = &call.message;
    // SAFETY: what a call points to lasts as long as the call.
    let (note, hop_note) = unsafe { (view.note.get(), view.hop_note.get()) };
    Message {
        kind: match view.kind {
            DYMOKIT_MESSAGE_RREQ => Kind::Request,
            DYMOKIT_MESSAGE_RREP => Kind::Reply,
            DYMOKIT_MESSAGE_RERR => Kind::Error,
            DYMOKIT_MESSAGE_HELLO => Kind::Hello,
            _ => Kind::Other,
        },
        origin: view.origin.get(),
        target: view.target.get(),
        id: view.id,
        sequence_number: view.sequence_number,
        metric: view.metric,
        hop_count: view.hop_count,
        hop_limit: view.hop_limit,
        own: view.own,
        after_failure: view.after_failure,
        first: view.first,
        note,
        hop_note,
    }
}

fn packet(call: &DymokitCall) -> Option<Packet> {
    let DymokitPacketView { source, destination, size, flow, own, identity } = call.packet;
    Some(Packet { source: source.get(), destination: destination.get()?, size, flow, own, identity })
}

fn frame(call: &DymokitCall) -> Frame {
    Frame {
        kind: match call.number as u32 {
            DYMOKIT_FRAME_CONTROL => FrameKind::Control,
            DYMOKIT_FRAME_DATA => FrameKind::Data,
            _ => FrameKind::Ack,
        },
        transmitter: call.hop.get(),
        receiver: call.address.get(),
        source: call.packet.source.get(),
        destination: call.packet.destination.get(),
        retry: call.flag,
    }
}
