//! Only the target answers a request.
//!
//! Under fading a request reaches many nodes that have a route to its target. Each would reply, some over weak
//! links that take retries, and each reply is followed by a gratuitous one to the target. So the replies outnumber
//! the requests that they save. The flag is the protocol's own, and plain nodes obey it too.

use crate::extension::*;

pub const REGISTRATION: Registration = Registration::new("destonly", &|_| Ok(Box::new(DestinationOnly)));

#[derive(Clone, Debug)]
struct DestinationOnly;

impl Extension<Node<'_>> for DestinationOnly {
    fn sending(&mut self, node: &mut Node, message: &Message) {
        if message.own {
            node.ask_only_the_target();
        }
    }
}
