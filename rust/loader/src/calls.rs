//! One call into an extension, with the requests that come back during it.

use dymokit_extension::declared::{HOOKS, Requests, serve};
use dymokit_extension::request::Kept;
use dymokit_extension::sys::*;
use std::ffi::c_void;

/// What a call into a router unwinds with when one of its extensions has failed. It is the message for the user.
#[derive(Debug)]
pub struct Failure(pub String);

/// A table that has been checked.
#[derive(Debug)]
pub struct Callbacks {
    pub name: &'static str,
    pub hooks: u32,
    pub data: *mut c_void,
    pub create: unsafe extern "C" fn(*mut c_void, *mut DymokitCall) -> *mut c_void,
    pub hook: unsafe extern "C" fn(*mut c_void, *mut DymokitCall),
    pub destroy: unsafe extern "C" fn(*mut c_void),
}

// SAFETY: `data` is only handed back to the extension, and the header lets `create` be called from any thread.
unsafe impl Send for Callbacks {}
// SAFETY: as above.
unsafe impl Sync for Callbacks {}

/// What `create` has made for one node.
#[derive(Debug)]
pub struct Instance {
    value: *mut c_void,
    destroy: unsafe extern "C" fn(*mut c_void),
}

// SAFETY: the header lets an instance be used from any thread, by one at a time.
unsafe impl Send for Instance {}

impl Drop for Instance {
    fn drop(&mut self) {
        if !self.value.is_null() {
            // SAFETY: it came from this table's `create`.
            unsafe { (self.destroy)(self.value) }
        }
    }
}

struct Session<'a> {
    server: &'a mut dyn Requests,
    kept: Kept,
    failure: Option<String>,
}

unsafe extern "C" fn ask(host: *mut c_void, request: *mut DymokitRequest) -> bool {
    // SAFETY: `host` is the session of a call that is under way, and the extension gives a valid request.
    let (session, request) = unsafe { (&mut *host.cast::<Session>(), &mut *request) };
    if request.what == DYMOKIT_ASK_FAIL {
        // It replaces a refusal, as the extension's own words add the line.
        // SAFETY: a request's bytes last until it is answered.
        session.failure = Some(unsafe { request.bytes.text() });
        return true;
    }
    // SAFETY: as above.
    let Err(why) = (unsafe { serve(session.server, request, &mut session.kept) }) else { return true };
    request.bytes = DymokitBytes::of(session.failure.insert(why).as_bytes());
    false
}

fn in_session(
    call: &mut DymokitCall,
    server: &mut dyn Requests,
    enter: impl FnOnce(*mut DymokitCall),
) -> Result<(), String> {
    let mut session = Session { server, kept: Kept::default(), failure: None };
    call.ask = Some(ask);
    call.host = (&raw mut session).cast();
    enter(call);
    session.failure.map_or(Ok(()), Err)
}

impl Callbacks {
    pub fn has(&self, hook: u32) -> bool {
        self.hooks >> hook & 1 == 1
    }

    pub fn create(&self, server: &mut dyn Requests) -> Result<Instance, String> {
        let mut instance = Instance { value: std::ptr::null_mut(), destroy: self.destroy };
        // SAFETY: the table is as the header describes it.
        let enter = |call| instance.value = unsafe { (self.create)(self.data, call) };
        match in_session(&mut DymokitCall::default(), server, enter) {
            Ok(()) => Ok(instance),
            Err(why) => Err(format!("the extension `{}` failed while it was set up: {why}", self.name)),
        }
    }

    pub fn call(
        &self,
        instance: &mut Instance,
        call: &mut DymokitCall,
        server: &mut dyn Requests,
    ) -> Result<(), String> {
        // SAFETY: the instance came from this table's `create`.
        in_session(call, server, |call| unsafe { (self.hook)(instance.value, call) })
    }

    /// Stops the run. The extension's own frames are gone by now, so nothing unwinds through them.
    pub fn fail(&self, call: &DymokitCall, why: &str) -> ! {
        let place = call.own.get().map_or(String::new(), |own| format!(" on {own} at {:.6} s", call.now));
        let text = format!(
            "the extension `{}` failed in `{}`{place}: {why}",
            self.name, HOOKS[call.hook as usize].name
        );
        std::panic::resume_unwind(Box::new(Failure(text)))
    }
}
