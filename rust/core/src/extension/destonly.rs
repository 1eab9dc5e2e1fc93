//! Only the target answers a request.
//!
//! Under fading a request reaches many nodes that have a route to its target. Each would reply, some over weak
//! links that take retries, and each reply is followed by a gratuitous one to the target. So the replies outnumber
//! the requests that they save. The flag is the protocol's own, and plain nodes obey it too.

use super::{Context, Extension, Registration, Sending};
use crate::Protocol;
use crate::message::{Body, Message};

pub const REGISTRATION: Registration = Registration {
    name: "destonly",
    protocols: &Protocol::ALL,
    parameters: &[],
    build: |_| Ok(Box::new(DestinationOnly)),
};

#[derive(Clone, Debug)]
struct DestinationOnly;

impl Extension for DestinationOnly {
    fn sending(&mut self, _: &mut Context, sending: Sending, message: &mut Message) {
        if let (Some(_), Body::Request(own)) = (sending.attempt, &mut message.body) {
            own.destination_only = true;
        }
    }
}
