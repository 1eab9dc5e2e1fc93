//! The C ABI of `cpp/include/dymokit.h` and `dymokit_lab.h`.
//!
//! # Safety
//! The headers are the contract of every exported function: a pointer is null or valid for its type
//! and stated length, and a handle is used by one thread and freed once. Null is an error, not a crash.

// That one contract justifies every pointer access in an exported function.
#![allow(clippy::missing_safety_doc, clippy::undocumented_unsafe_blocks)]

/// Fails to compile if a function's signature is not the header's.
macro_rules! as_declared {
    ($($function:ident),* $(,)?) => {
        $(const _: () = { let _ = [$function, crate::sys::$function]; };)*
    };
}

mod actions;
mod address;
mod boundary;
mod channel;
mod config;
mod convert;
mod extensions;
mod frames;
mod interfaces;
mod message;
mod meter;
mod movement;
mod router;
#[allow(missing_docs, non_camel_case_types, non_upper_case_globals, improper_ctypes)]
#[rustfmt::skip]
pub mod sys;
mod traffic;

pub use boundary::Handle;

/// What the C type of this name points to: a configuration.
pub type DymokitConfig = Handle<config::Choice>;
/// What the C type of this name points to: a router.
pub type DymokitRouter = Handle<actions::Hosted>;
/// What the C type of this name points to: the movement of a set of nodes.
pub type DymokitMovement = Handle<dymokit_lab::movement::Movement>;
/// What the C type of this name points to: the way of one node.
pub type DymokitTrack = Handle<dymokit_lab::movement::Track>;
/// What the C type of this name points to: the counts of a run.
pub type DymokitMeter = Handle<dymokit_lab::meter::Meter>;
/// What the C type of this name points to: a link budget with its fading worked out.
pub type DymokitChannel = Handle<dymokit_lab::channel::Channel>;
/// What the C type of this name points to: the times of one flow's packets.
pub type DymokitSchedule = Handle<dymokit_lab::traffic::Schedule>;
