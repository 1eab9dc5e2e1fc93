//! What a hook asks of its node. No ordinary request sets a sequence number or a metric, so none can make a loop.

use crate::declaration::Declaration;
use dymokit_core::extension::Node;
use dymokit_core::message::Kind;
use dymokit_core::{Metric, Needs, Position};
use dymokit_extension::call::within;
use dymokit_extension::declared::{Requests, hook};
use dymokit_extension::{Address, Hop, Link, Path, Vector};
use std::time::Duration;

/// With this much, a message still fits one frame.
const MAX_NOTE: usize = 1000;

type Served<T = ()> = Result<T, String>;

/// For a hook that has no node. It takes the hook's warning.
pub struct WithoutNode<'a>(pub &'a mut Option<String>);

impl Requests for WithoutNode<'_> {
    fn refusal(&self) -> String {
        "this hook can ask nothing of the node".into()
    }

    fn warn(&mut self, text: &str) -> Served {
        *self.0 = Some(text.into());
        Ok(())
    }
}

pub struct WithNode<'a, 'n> {
    pub node: &'a mut Node<'n>,
    pub declaration: &'static Declaration,
    pub has_timeout: bool,
    pub hook: u32,
    /// Who sent the hook's message.
    pub sender: Option<Hop>,
}

fn coordinates(Position { x, y, z }: Position) -> Vector {
    [x, y, z]
}

fn note(bytes: &[u8]) -> Served<Vec<u8>> {
    match bytes.len() {
        ..=MAX_NOTE => Ok(bytes.into()),
        length => Err(format!("a note or a message has at most {MAX_NOTE} bytes, not {length}")),
    }
}

impl WithNode<'_, '_> {
    fn only_in(&self, hook: u32, refusal: &str) -> Served {
        if self.hook == hook { Ok(()) } else { Err(refusal.into()) }
    }
}

// Most of the node's own methods cannot fail.
#[allow(clippy::unit_arg)]
impl Requests for WithNode<'_, '_> {
    fn refusal(&self) -> String {
        "this can be declared only while the extension is set up".into()
    }

    fn wanted(&self) -> Needs {
        self.declaration.wanted
    }

    fn warn(&mut self, text: &str) -> Served {
        Ok(self.node.warn(text.into()))
    }

    fn random(&mut self) -> Served<f64> {
        Ok(self.node.random())
    }

    fn position(&mut self) -> Served<Vector> {
        Ok(coordinates(self.node.state().position.unwrap_or_default()))
    }

    fn position_of(&mut self, target: Address) -> Served<Option<Vector>> {
        Ok(self.node.position_of(target).map(coordinates))
    }

    fn velocity(&mut self) -> Served<Vector> {
        Ok(self.node.state().velocity)
    }

    fn energy(&mut self) -> Served<f64> {
        Ok(self.node.state().energy)
    }

    fn is_own(&mut self, address: Address) -> Served<bool> {
        Ok(self.node.is_own(address))
    }

    fn link(&mut self, hop: Hop) -> Served<Link> {
        Ok(self.node.link(hop).unwrap_or(Link {
            transmissions: 1.0,
            margin_db: None,
            failures: 0,
            heard: false,
        }))
    }

    fn technology(&mut self, hop: Hop) -> Served<String> {
        Ok(self.node.interface(hop.interface).map_or(String::new(), |interface| interface.rat.to_string()))
    }

    fn queue_length(&mut self) -> Served<f64> {
        Ok(self.node.loads().map(|load| f64::from(load.queued)).sum())
    }

    fn channel_busy(&mut self) -> Served<f64> {
        Ok(self.node.loads().map(|load| load.busy).fold(0.0, f64::max))
    }

    fn signal(&mut self, hop: Hop) -> Served<Option<f64>> {
        Ok(self.node.signal(hop))
    }

    fn bit_rate(&mut self, hop: Hop) -> Served<Option<f64>> {
        Ok(self.node.interface(hop.interface).and_then(|interface| interface.mac.bit_rate))
    }

    fn neighbours(&mut self) -> Served<Vec<Hop>> {
        Ok(self.node.neighbours())
    }

    fn route(&mut self, destination: Address) -> Served<Vec<Path>> {
        let paths = self.node.best_route(destination).into_iter().flat_map(|(_, route)| route.paths());
        Ok(paths.map(|path| Path { hop: path.hop, metric: path.metric.0.into(), label: None }).collect())
    }

    fn set_timer(&mut self, seconds: f64, token: u64) -> Served {
        if !self.has_timeout {
            return Err("a timer needs the hook `timeout`".into());
        }
        Ok(self.node.set_timer(
            Duration::from_secs_f64(within("the seconds of a timer", seconds, [1e-6, 1e9])?),
            token,
        ))
    }

    fn set_note(&mut self, bytes: &[u8]) -> Served {
        self.only_in(hook::sending, "a note can be set only in `sending`")?;
        Ok(self.node.set_note(note(bytes)?))
    }

    fn set_hop_note(&mut self, bytes: &[u8]) -> Served {
        self.only_in(hook::sending, "a note can be set only in `sending`")?;
        Ok(self.node.set_hop_note(note(bytes)?))
    }

    fn tell(&mut self, to: Hop, bytes: &[u8]) -> Served {
        Ok(self.node.tell(to, note(bytes)?))
    }

    fn announce(&mut self, bytes: &[u8]) -> Served {
        Ok(self.node.announce(None, &note(bytes)?))
    }

    fn offer(&mut self, to: Hop, destination: Address) -> Served<bool> {
        Ok(self.node.offer(to, destination))
    }

    fn rediscover(&mut self, destination: Address) -> Served {
        Ok(self.node.rediscover(destination))
    }

    fn break_link(&mut self, hop: Hop) -> Served {
        Ok(self.node.break_link(hop))
    }

    fn record(&mut self, name: &str, value: f64) -> Served {
        let name = self.declaration.full_name(name)?;
        if !value.is_finite() {
            return Err(format!("a statistic's value must be a number, not {value}"));
        }
        Ok(self.node.record(name, value))
    }

    fn forge_reply(&mut self, lead: u16, metric: u16) -> Served {
        let is_request = self.node.message().is_some_and(|(_, message)| message.kind() == Kind::Request);
        let to = self.sender.filter(|_| self.hook == hook::received && is_request);
        let to = to.ok_or("a reply can be forged only in `received`, for a RREQ")?;
        within("the lead", lead.into(), [0.0, 30_000.0]).and(within(
            "the metric",
            metric.into(),
            [0.0, 255.0],
        ))?;
        Ok(self.node.forge_reply(to, lead, Metric(metric)))
    }

    fn send_astray(&mut self, to: Hop) -> Served {
        self.only_in(hook::forward, "a packet can be sent astray only in `forward`")?;
        Ok(self.node.send_astray(to))
    }
}
