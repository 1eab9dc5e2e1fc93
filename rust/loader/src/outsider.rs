//! An extension from outside, as a router holds it. Each answer is checked before the router gets it.

use crate::calls::{Callbacks, Instance};
use crate::declaration::Declaration;
use crate::requests::{WithNode, WithoutNode};
use dymokit_core::extension::{Built, Node, Setup};
use dymokit_core::{ConfigError, Needs, Time};
use dymokit_extension::call::{Call, Called, Caller, Outcome};
use dymokit_extension::declared::{HOOKS, hook};
use dymokit_extension::sys::DymokitAddress;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// The most paths of one route. Each further path has its RREQ relayed again.
const MAX_PATHS: usize = 8;
/// How long the want `hold` keeps the data of a broken link, for an offer to come.
const HOLD: Duration = Duration::from_millis(200);

#[derive(Debug)]
pub struct Plugin {
    pub callbacks: Callbacks,
    pub declaration: Declaration,
}

impl Plugin {
    pub fn build(&'static self, setup: &mut Setup) -> Built {
        let (wanted, hooks) =
            (self.declaration.wanted, HOOKS.iter().filter(|hook| self.callbacks.has(hook.number)));
        setup.want(hooks.fold(wanted, |needs, hook| needs | hook.needs));
        if wanted.has(Needs::POSITION | Needs::VELOCITY | Needs::ENERGY) {
            setup.want(Needs::FRESH_STATE);
        }
        if wanted.has(Needs::HOLD) {
            setup.hold_for(HOLD);
        }
        setup.statistics(&self.declaration.statistics);
        let instance = self
            .callbacks
            .create(&mut self.declaration.with(setup.values))
            .map_err(ConfigError::Extension)?;
        Ok(Box::new(Called(Outsider { plugin: self, instance: Arc::new(Mutex::new(instance)) })))
    }
}

/// The table cannot copy an instance, so the copies of a router share theirs. Only the model checker makes copies.
#[derive(Clone, Debug)]
struct Outsider {
    plugin: &'static Plugin,
    instance: Arc<Mutex<Instance>>,
}

impl<'a> Caller<Node<'a>> for Outsider {
    fn call<A: Outcome>(
        &mut self,
        hook: u32,
        node: Option<&mut Node<'a>>,
        show: impl FnOnce(&mut Call),
    ) -> Option<A> {
        let Self { plugin, instance } = self;
        let mut call = plugin.callbacks.has(hook).then(Call::default)?;
        call.raw.hook = hook;
        show(&mut call);
        if hook == hook::keep_beside && call.raw.path_count >= MAX_PATHS {
            return None;
        }
        let instance = &mut instance.lock().unwrap_or_else(PoisonError::into_inner);
        let done = match node {
            Some(node) => {
                call.raw.now = (node.now() - Time::ZERO).as_secs_f64();
                call.raw.own = DymokitAddress::of(node.address());
                let (declaration, has_timeout) = (&plugin.declaration, plugin.callbacks.has(hook::timeout));
                let mut server =
                    WithNode { node, declaration, has_timeout, hook, sender: call.raw.hop.get() };
                plugin.callbacks.call(instance, &mut call.raw, &mut server)
            }
            None => plugin.callbacks.call(instance, &mut call.raw, &mut WithoutNode(&mut call.warning)),
        };
        Some(done.and_then(|()| A::take(&call)).unwrap_or_else(|why| plugin.callbacks.fail(&call.raw, &why)))
    }
}
