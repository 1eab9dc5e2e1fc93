//! Reading `[[group]]`: some of the nodes get another protocol, or other parameters.

use super::keys;
use super::nodes::find_node;
use super::quantity::SHARE;
use super::routing::{read_own_protocol, read_settings};
use super::source::Parsed;
use super::tree::Item;
use crate::world::{Drawn, World};
use std::collections::BTreeSet;

/// The most nodes that a note names.
const MOST_NAMED: usize = 12;

/// Changes the members of each group. Gives the members of each, and a note on who they are.
pub fn add_groups(world: &mut World, root: &Item) -> Parsed<(Vec<Vec<usize>>, Vec<String>)> {
    let (mut groups, mut notes) = (Vec::<Vec<usize>>::new(), Vec::new());
    for item in root.all("group") {
        item.with_keys_of(&[keys::GROUP])?;
        let members = match (item.get("share"), item.get("nodes")) {
            (Some(share), None) => pick_share(world, share, &groups.concat())?,
            (None, Some(names)) => {
                names.list().iter().map(|name| find_node(world, name)).collect::<Parsed<_>>()?
            }
            _ => return Err(item.fault("a group needs either `share` or `nodes`")),
        };
        let protocol = item.optional("protocol", read_own_protocol)?;
        let settings = read_settings(item.table("parameters")?)?;
        if protocol.is_none() && settings.is_empty() {
            return Err(item.fault("a group needs a `protocol` or `parameters`"));
        }
        let name = item
            .optional("name", Item::label)?
            .or(protocol.clone())
            .unwrap_or(format!("group {}", groups.len() + 1));
        for &member in &members {
            let node = &mut world.nodes[member];
            node.group =
                if node.group.is_empty() { name.clone() } else { format!("{} and {name}", node.group) };
            if protocol.is_some() && node.protocol.is_some() {
                return Err(item.fault(format!("`{}` has a protocol of its own already", node.name)));
            }
            node.protocol = protocol.clone().or(node.protocol.take());
            node.settings.extend(settings.clone());
        }
        if item.get("share").is_some() && !members.is_empty() {
            let names =
                Vec::from_iter(members.iter().take(MOST_NAMED).map(|&member| &world.nodes[member].name[..]));
            notes.push(format!(
                "A group of {} of the {} nodes has {}: {}{}.",
                members.len(),
                world.nodes.len(),
                protocol.map_or("parameters of its own".into(), |protocol| format!("`{protocol}`")),
                names.join(", "),
                if members.len() > MOST_NAMED { " and more" } else { "" }
            ));
        }
        if !members.is_empty() && world.flows.iter().any(|flow| flow.drawn != Drawn::Neither) {
            notes.push(
                "Warning: with `pairs = \"random\"`, a node of a group can be the end of a flow.".into(),
            );
        }
        groups.push(members);
    }
    Ok((groups, notes))
}

/// Evenly spaced nodes, from those that are no flow's end, are in no other group and have no protocol of their own.
fn pick_share(world: &World, item: &Item, taken: &[usize]) -> Parsed<Vec<usize>> {
    let ends = world.flows.iter().flat_map(|flow| match flow.drawn {
        Drawn::Neither => vec![flow.from, flow.to],
        Drawn::Sink => vec![flow.from],
        Drawn::Both => vec![],
    });
    let spared: BTreeSet<_> = ends.chain(taken.iter().copied()).collect();
    let is_free = |index: &usize| !spared.contains(index) && world.nodes[*index].protocol.is_none();
    let (free, share) = (Vec::from_iter((0..world.nodes.len()).filter(is_free)), item.quantity(&SHARE)?);
    if share > 1.0 {
        return Err(item.fault("a share is at most 1, or \"100%\": write it like \"10%\""));
    }
    let count = (share * world.nodes.len() as f64).round() as usize;
    if count == 0 && share > 0.0 {
        return Err(item.fault(format!("this share of {} nodes rounds to no node at all", world.nodes.len())));
    }
    if count > free.len() {
        let free = free.len();
        return Err(item.fault(format!(
            "this share is {count} nodes, and only {free} are in no flow and no other group"
        )));
    }
    Ok((0..count).map(|n| free[(2 * n + 1) * free.len() / (2 * count)]).collect())
}
