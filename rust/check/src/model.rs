//! The network as a model for stateright.
//!
//! A message under way may arrive at any later time or never, which covers delay, reordering, loss
//! and links that come and go. All else that can happen is a disturbance, and those are counted.

use crate::graphs::{Graph, distinct_pairs};
use crate::machines::{EventId, Input, Machines, StateId};
use smallvec::SmallVec;
use stateright::{Checker, Model, Property};
use std::sync::{Mutex, MutexGuard};

const INVARIANT: &str = "no cycle";

#[derive(Clone, Copy, clap::Args)]
pub struct Bounds {
    /// Packets, link failures, changes of a signal, restarts, duplicates and long timers, in all
    #[arg(long)]
    pub disturbances: u8,
    /// Those, single arrivals, and times that the network settles, in all
    #[arg(long)]
    pub steps: usize,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct State {
    nodes: SmallVec<[StateId; 5]>,
    /// Sorted.
    under_way: SmallVec<[EventId; 12]>,
    disturbances_left: u8,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Move {
    Arrive(EventId),
    /// It arrives, and a copy stays under way.
    Duplicate(EventId),
    ShortTimer(EventId),
    Disturb(EventId),
    /// All that is under way arrives, and so does what follows from it.
    Settle,
}

struct Network {
    machines: Mutex<Machines>,
    start: State,
    /// The first packet, and for each node every other disturbance.
    openings: Vec<EventId>,
    menus: Vec<Menu>,
}

/// By the other node.
struct Menu {
    send: Vec<EventId>,
    relay: Vec<EventId>,
    link_fails: Vec<EventId>,
    /// For `shortcut`: each with its `k` and destination.
    passings: Vec<(usize, usize, EventId)>,
    /// For `linkcost`: the changes of its links.
    signals: Vec<EventId>,
    restart: EventId,
    timer: EventId,
}

impl Network {
    fn machines(&self) -> MutexGuard<'_, Machines> {
        self.machines.lock().expect("a router has panicked")
    }
}

impl Model for Network {
    type State = State;
    type Action = Move;

    fn init_states(&self) -> Vec<State> {
        vec![self.start.clone()]
    }

    fn actions(&self, state: &State, moves: &mut Vec<Move>) {
        if *state == self.start {
            return moves.extend(self.openings.iter().copied().map(Move::Disturb));
        }
        let (machines, may_disturb) = (self.machines(), state.disturbances_left > 0);
        moves.extend((!state.under_way.is_empty()).then_some(Move::Settle));
        moves.extend(state.under_way.iter().copied().map(Move::Arrive));
        moves.extend(state.under_way.iter().copied().filter(|_| may_disturb).map(Move::Duplicate));
        for ((node, &id), menu) in state.nodes.iter().enumerate().zip(&self.menus) {
            match machines.timer(id) {
                Some(true) => moves.push(Move::ShortTimer(menu.timer)),
                Some(false) if may_disturb => moves.push(Move::Disturb(menu.timer)),
                _ => {}
            }
            if !may_disturb {
                continue;
            }
            moves.push(Move::Disturb(menu.restart));
            moves.extend(menu.signals.iter().copied().map(Move::Disturb));
            for &(k, destination, passing) in &menu.passings {
                let reaches =
                    k == destination || machines.routes(state.nodes[k]).any(|route| route.0 == destination);
                moves.extend(reaches.then_some(Move::Disturb(passing)));
            }
            for other in (0..state.nodes.len()).filter(|&other| other != node) {
                let relied_on =
                    state.nodes.iter().any(|&id| machines.routes(id).any(|route| route == (other, node)));
                let in_use = machines.routes(id).any(|(_, hop)| hop == other);
                let possible = [
                    Some(menu.send[other]),
                    relied_on.then_some(menu.relay[other]),
                    in_use.then_some(menu.link_fails[other]),
                ];
                moves.extend(possible.into_iter().flatten().map(Move::Disturb));
            }
        }
    }

    fn next_state(&self, state: &State, chosen: Move) -> Option<State> {
        let (mut next, mut machines) = (state.clone(), self.machines());
        let mut step = |next: &mut State, event| {
            let node = machines.node_of(event);
            let (after, sent) = machines.step(next.nodes[node], event);
            next.under_way.extend(sent.iter().copied());
            let changed = std::mem::replace(&mut next.nodes[node], *after) != *after || !sent.is_empty();
            (changed, machines.has_cycle(&next.nodes))
        };
        let event = match chosen {
            Move::Settle => {
                while !next.under_way.is_empty() {
                    let event = next.under_way.remove(0);
                    // It stops at a cycle, for the property to see.
                    if step(&mut next, event).1 {
                        break;
                    }
                }
                return Some(next);
            }
            Move::Arrive(event) => next.under_way.remove(next.under_way.binary_search(&event).ok()?),
            Move::Duplicate(event) | Move::Disturb(event) => {
                next.disturbances_left = next.disturbances_left.checked_sub(1)?;
                event
            }
            Move::ShortTimer(event) => event,
        };
        // An event that changes nothing is as good as one that has not happened yet.
        let (changed, _) = step(&mut next, event);
        next.under_way.sort_unstable();
        changed.then_some(next)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::always(INVARIANT, |network: &Self, state: &State| {
            !network.machines().has_cycle(&state.nodes)
        })]
    }
}

/// The number of states, or the story of a cycle.
pub fn explore(
    protocol: &str,
    graph: &Graph,
    Bounds { disturbances, steps }: Bounds,
) -> Result<usize, String> {
    let (mut machines, nodes) = Machines::new(protocol, graph);
    let count = nodes.len();
    let menu = |node: usize| {
        let near = || (0..count).filter(move |&other| graph.contains(&(node.min(other), node.max(other))));
        let passings = near()
            .flat_map(|f| near().flat_map(move |k| (0..count).map(move |destination| (f, k, destination))))
            .filter(|&(f, k, destination)| {
                ["shortcut", "dymo+robust"].iter().any(|name| protocol.contains(name))
                    && f != k
                    && f != destination
            })
            .map(|(f, k, destination)| {
                (k, destination, machines.event(node, Input::Passing { f, k, destination }))
            })
            .collect();
        let signals = near()
            .filter(|_| machines.network.nodes[node].router.needs().has(dymokit_core::Needs::LINK_QUALITY))
            .flat_map(|from| [true, false].map(|weak| Input::Signal { from, weak }))
            .collect::<Vec<_>>();
        let signals = signals.into_iter().map(|input| machines.event(node, input)).collect();
        let mut each =
            |input: fn(usize) -> Input| (0..count).map(|other| machines.event(node, input(other))).collect();
        Menu {
            send: each(|destination| Input::Data { destination, relayed: false }),
            relay: each(|destination| Input::Data { destination, relayed: true }),
            link_fails: each(|to| Input::LinkFails { to }),
            passings,
            signals,
            restart: machines.event(node, Input::Restart),
            timer: machines.event(node, Input::Timer),
        }
    };
    let menus: Vec<_> = (0..count).map(menu).collect();
    // Positions, radios and elected relays make nodes differ that the graph does not tell apart.
    let alike = !["selfwd", "multirat", "mpr"].iter().any(|name| protocol.contains(name));
    let pairs = distinct_pairs(graph, count);
    let all = (0..count)
        .flat_map(|a| (0..count).map(move |b| (a, b)))
        .filter(|pair| pair.0 != pair.1 && (!alike || pairs.contains(pair)));
    let openings = all.map(|(origin, target)| menus[origin].send[target]).collect();
    let start = State { nodes: nodes.into(), under_way: SmallVec::new(), disturbances_left: disturbances };
    let checker = Network { machines: Mutex::new(machines), start, openings, menus }
        .checker()
        .target_max_depth(steps + 2)
        .spawn_bfs()
        .join();

    let Some(path) = checker.discovery(INVARIANT) else { return Ok(checker.unique_state_count()) };
    let tell = |chosen| match chosen {
        Move::Settle => "\n  the network settles".to_owned(),
        Move::Arrive(event) | Move::Duplicate(event) | Move::ShortTimer(event) | Move::Disturb(event) => {
            format!("\n  {}", checker.model().machines().describe(event))
        }
    };
    Err(format!(
        "a cycle, with the links {graph:?}, after:{}",
        path.into_actions().into_iter().map(tell).collect::<String>()
    ))
}
