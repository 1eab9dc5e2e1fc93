//! The extensions that come with dymokit.

mod calm;
mod dedup;
mod destonly;
mod gossip;
mod linkcost;
mod misbehaviour;
mod mpr;
mod multipath;
mod multirat;
mod noarp;
mod preempt;
mod quick;
mod repair;
mod retry;
mod selfwd;
mod shortcut;
mod support;
mod thin;

use crate::extension::Registration;

/// In the order in which their hooks are called.
pub const ALL: &[Registration] = &[
    multirat::REGISTRATION,
    selfwd::REGISTRATION,
    support::REGISTRATION,
    multipath::REGISTRATION,
    mpr::REGISTRATION,
    gossip::REGISTRATION,
    shortcut::REGISTRATION,
    linkcost::REGISTRATION,
    retry::REGISTRATION,
    repair::REGISTRATION,
    preempt::REGISTRATION,
    quick::REGISTRATION,
    noarp::REGISTRATION,
    dedup::REGISTRATION,
    thin::REGISTRATION,
    destonly::REGISTRATION,
    calm::REGISTRATION,
    misbehaviour::BLACKHOLE,
    misbehaviour::GRAYHOLE,
    misbehaviour::SELFISH,
];
