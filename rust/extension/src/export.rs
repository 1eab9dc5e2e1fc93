//! The table of C callbacks over an [`Extension`]. Only the macro [`extension!`](crate::extension) uses it.

use crate::call::Shown;
use crate::declared::dispatch;
use crate::request::{Form, Question};
use crate::sys::*;
use crate::{Extension, Node, Setup};
use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

/// What the macro makes of an extension's `new`.
pub trait New: for<'a> Extension<Node<'a>> {
    /// Makes the extension for one node. Declare its parameters, statistics and wants here, the same for every node.
    fn new(setup: &mut Setup) -> Self;
}

pub struct Table(pub DymokitExtension);

// SAFETY: a table never changes, and points only to constants.
unsafe impl Sync for Table {}

impl Table {
    /// `name` ends with a zero byte.
    pub const fn of<T: New>(name: &'static str, hooks: u32) -> Self {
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
    if outcome.is_err() {
        let (why, mut form) = (PANIC.take(), Form::new(DYMOKIT_ASK_FAIL));
        why.as_str().put(&mut form);
        form.send::<()>(call);
    }
    outcome.ok()
}

unsafe extern "C" fn create<T: New>(_: *mut c_void, call: *mut DymokitCall) -> *mut c_void {
    // SAFETY: dymokit gives a valid call.
    let call = unsafe { &*call };
    let made = guard(call, || T::new(&mut Setup(call)));
    made.map_or(std::ptr::null_mut(), |made| Box::into_raw(Box::new(made)).cast())
}

unsafe extern "C" fn destroy<T>(extension: *mut c_void) {
    // SAFETY: it came from `create`, and is destroyed once.
    let extension = unsafe { Box::from_raw(extension.cast::<T>()) };
    panic::catch_unwind(AssertUnwindSafe(|| drop(extension))).ok();
}

unsafe extern "C" fn hook<T: New>(extension: *mut c_void, call: *mut DymokitCall) {
    // SAFETY: the extension came from `create`, and dymokit gives a valid call.
    let (extension, shown) = unsafe { (&mut *extension.cast::<T>(), Shown::new(&*call)) };
    if let Some(answer) = guard(shown.call, || dispatch(extension, &shown)).flatten() {
        // SAFETY: as above, and nothing reads the call any more.
        unsafe { ((*call).choice, (*call).value) = answer };
    }
}
