//! Reading `[[event]]`.

use super::keys;
use super::nodes::find_node;
use super::source::Parsed;
use super::tree::Item;
use crate::world::{Act, Event, World};

pub fn add_events(world: &mut World, root: &Item) -> Parsed<()> {
    for item in root.all("event") {
        let act = match item
            .with_keys_of(&[keys::EVENT])?
            .need("do")?
            .word("event", &["crash", "shutdown", "start", "move"])?
        {
            "move" => Act::Move(item.need("to")?.place()?),
            _ if item.get("to").is_some() => return Err(item.need("to")?.fault("only `move` has a `to`")),
            "crash" => Act::Crash,
            "shutdown" => Act::Shutdown,
            _ => Act::Start,
        };
        world.events.push(Event {
            at: item.need("at")?.time()?,
            node: find_node(world, item.need("node")?)?,
            act,
        });
    }
    // INET stops the run when a node is told to become what it is.
    world.events.sort_by_key(|event| event.at);
    let mut up: Vec<_> = world.nodes.iter().map(|node| !node.off).collect();
    world.events.retain(|event| {
        matches!(event.act, Act::Move(_))
            || std::mem::replace(&mut up[event.node], event.act == Act::Start) != up[event.node]
    });
    Ok(())
}
