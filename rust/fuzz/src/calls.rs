//! Any sequence of calls on the C ABI, by three routers that hear each other's packets.

// The calls follow dymokit.h, with pointers to live locals.
#![allow(clippy::undocumented_unsafe_blocks)]

use arbitrary::{Result, Unstructured};
use dymokit_ffi::{DymokitRouter, sys::*};
use std::collections::BTreeSet;
use std::ffi::CString;
use std::mem::zeroed;
use std::ptr::null_mut;

/// So that a jump in time does not play out years of Hellos.
const LONGEST_STEP_NS: u64 = 20_000_000_000;

struct Node {
    index: u8,
    router: *mut DymokitRouter,
    held: BTreeSet<u64>,
}

impl Drop for Node {
    fn drop(&mut self) {
        unsafe { dymokit_router_free(self.router) }
    }
}

struct Bench<'a> {
    choices: Unstructured<'a>,
    ipv6: bool,
    now: u64,
    last_id: u64,
    /// Who sent what, with its time to live.
    sent: Vec<(u8, u8, Vec<u8>)>,
}

#[track_caller]
fn survived(status: DymokitStatus) -> bool {
    assert_ne!(status, DYMOKIT_ERROR_PANIC);
    status == DYMOKIT_OK
}

fn radio(id: u32, address: &DymokitAddress) -> DymokitInterface {
    let (name, technology) = (c"wlan".as_ptr(), c"802.11a".as_ptr());
    let mac = DymokitMac { name, retries: 6, reports_breaks: true, overhears: true, ..Default::default() };
    DymokitInterface {
        id,
        name,
        chosen: true,
        up: true,
        addresses: address,
        address_count: 1,
        prefix_length: 24,
        technology,
        range: 250.0,
        link_address: address.bytes[3].into(),
        mac,
    }
}

/// No call panics, and each held packet is released or dropped exactly once.
pub fn calls(bytes: &[u8]) {
    let mut bench = Bench {
        choices: Unstructured::new(bytes),
        ipv6: bytes.len() % 4 == 3,
        now: 0,
        last_id: 0,
        sent: Vec::new(),
    };
    let Ok(Some(mut nodes)) = bench.nodes() else { return };
    while !bench.choices.is_empty() {
        let Ok(index) = bench.choices.choose_index(nodes.len()) else { break };
        bench.call(&mut nodes[index]).ok();
        bench.drain(&mut nodes[index]);
    }
    for node in &mut nodes {
        survived(unsafe { dymokit_router_stop(node.router, bench.now) });
        bench.drain(node);
        assert_eq!(node.held, BTreeSet::new());
    }
}

impl Bench<'_> {
    fn nodes(&mut self) -> Result<Option<Vec<Node>>> {
        let (base, extensions) = *self.choices.choose(&[("dymo", 11), ("aodv", 8)])?;
        let mut name = base.to_owned();
        for extension in &[
            "+robust",
            "+preempt",
            "+repair",
            "+linkcost",
            "+multirat",
            "+selfwd",
            "+mpr",
            "+gossip",
            "+support",
            "+multipath",
            "+shortcut",
        ][..extensions]
        {
            name += if self.choices.arbitrary()? { extension } else { "" };
        }
        let mut changes = Vec::new();
        for _ in 0..self.choices.int_in_range(0..=4)? {
            let mut parameter: DymokitParameter = unsafe { zeroed() };
            survived(unsafe {
                dymokit_parameter(self.choices.choose_index(dymokit_parameter_count())?, &mut parameter)
            });
            changes.push((
                parameter.name,
                *self.choices.choose(&[parameter.min, parameter.max, 1.0, 2.0, f64::NAN])?,
            ));
        }
        let (name, mut config) = (CString::new(name).unwrap_or_default(), null_mut());
        assert!(survived(unsafe {
            dymokit_config_new(name.as_ptr(), c"".as_ptr(), c"".as_ptr(), &mut config)
        }));
        changes.into_iter().for_each(|(name, value)| {
            _ = survived(unsafe { dymokit_config_set_number(config, name, value) })
        });
        let nodes = (0..3).map(|index| {
            let mut node = Node { index, router: null_mut(), held: BTreeSet::new() };
            let address = self.own(index);
            let radio = radio(0, &address);
            unsafe {
                survived(dymokit_router_new(config, index.into(), &mut node.router)).then_some(())?;
                survived(
                    dymokit_router_set_interfaces(node.router, 0, &radio, 1)
                        .max(dymokit_router_start(node.router, 0)),
                )
                .then_some(node)
            }
        });
        let nodes = nodes.collect();
        unsafe { dymokit_config_free(config) };
        Ok(nodes)
    }

    fn own(&self, index: u8) -> DymokitAddress {
        DymokitAddress {
            length: if self.ipv6 { 16 } else { 4 },
            bytes: [10, 0, 0, index + 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0],
        }
    }

    /// Mostly a node's, or an absent one's.
    fn address(&mut self) -> Result<DymokitAddress> {
        Ok(match self.choices.int_in_range(0..=15)? {
            15 => DymokitAddress {
                length: *self.choices.choose(&[0, 4, 16, 7])?,
                bytes: self.choices.arbitrary()?,
            },
            index => self.own(index % 5),
        })
    }

    fn hop(&mut self) -> Result<DymokitHop> {
        Ok(DymokitHop { interface_id: self.choices.int_in_range(0..=4)? / 4, neighbour: self.address()? })
    }

    fn position(&mut self) -> Result<DymokitPosition> {
        let x = if self.choices.ratio(1, 8)? {
            self.choices.arbitrary()?
        } else {
            self.choices.arbitrary::<u8>()?.into()
        };
        Ok(DymokitPosition { x, y: 0.0, z: 0.0 })
    }

    /// Mostly a power that a radio could measure.
    fn decibels(&mut self) -> Result<f64> {
        Ok(if self.choices.ratio(1, 8)? {
            self.choices.arbitrary()?
        } else {
            self.choices.int_in_range(-100..=-60)?.into()
        })
    }

    /// One that a router has sent lately, perhaps damaged.
    fn control(&mut self) -> Result<(DymokitHop, u8, Vec<u8>)> {
        let (sender, ttl, mut bytes) =
            self.choices.choose(&self.sent[self.sent.len().saturating_sub(8)..])?.clone();
        let mut from = DymokitHop { interface_id: 0, neighbour: self.own(sender) };
        while self.choices.int_in_range(0..=3)? == 3 {
            let at = self.choices.choose_index(bytes.len() + 1)?;
            match bytes.get_mut(at) {
                Some(byte) => *byte = self.choices.arbitrary()?,
                None => from = self.hop()?,
            }
        }
        Ok((from, ttl, bytes))
    }

    fn call(&mut self, node: &mut Node) -> Result<()> {
        let (router, now) = (node.router, self.now);
        let status = unsafe {
            match self.choices.int_in_range(0..=37)? {
                0..=2 => self.set_interfaces(node)?,
                3 => dymokit_router_stop(router, now),
                4 | 5 => dymokit_router_start(router, now),
                6 | 7 => {
                    let mut state = DymokitNodeState::default();
                    (state.position, state.velocity) = (self.position()?, self.position()?);
                    state.energy = self.position()?.x / 255.0;
                    (state.forwarding, state.verbose) =
                        (self.choices.ratio(7, 8)?, self.choices.arbitrary()?);
                    dymokit_router_set_state(router, &state)
                }
                8 => dymokit_router_locate(router, &self.address()?, self.position()?),
                9 => dymokit_router_table(router, now, [0; 64].as_mut_ptr(), 64, &mut 0)
                    .max(dymokit_router_neighbours(router, [zeroed(); 2].as_mut_ptr(), 2, &mut 0))
                    .max(dymokit_router_link_address(router, &self.hop()?, &mut 0))
                    .max(dymokit_router_check_interfaces(router)),
                10 => dymokit_router_address_unresolved(router, now, &self.hop()?),
                11..=15 | 32..=35 => self.frame(node)?,
                36 | 37 => {
                    let (packet, from, identity) =
                        (self.packet()?, self.link_address()?, self.choices.int_in_range(0..=3)?);
                    dymokit_router_arrived(router, now, &packet, from, identity, &mut false)
                }
                16..=18 => self.route(node)?,
                19..=22 => {
                    self.now += LONGEST_STEP_NS >> self.choices.int_in_range(0..=15)?;
                    dymokit_router_timeout(router, self.now)
                }
                _ => {
                    let (from, ttl, bytes) = self.control()?;
                    survived(dymokit_router_identify(router, &from, from.neighbour.bytes[3].into()));
                    dymokit_router_receive(router, now, &from, ttl, bytes.as_ptr(), bytes.len())
                }
            }
        };
        survived(status);
        Ok(())
    }

    /// Mostly a node's.
    fn link_address(&mut self) -> Result<u64> {
        self.choices.choose(&[1, 2, 3, 1, 2, 3, 4, 0, u64::MAX]).copied()
    }

    fn set_interfaces(&mut self, node: &Node) -> Result<DymokitStatus> {
        let addresses = [self.own(node.index), self.address()?];
        let mut all = [radio(0, &addresses[0]), radio(1, &addresses[1])];
        let DymokitInterface { mac, technology, prefix_length, range, up, .. } =
            &mut all[self.choices.choose_index(2)?];
        *technology = self.choices.choose(&[c"802.11a", c"802.11p", c"\xff"])?.as_ptr();
        (*prefix_length, *range, *up) =
            (self.choices.int_in_range(0..=40)?, self.position()?.x, self.choices.ratio(3, 4)?);
        mac.wake_up_time = self.choices.arbitrary::<u64>()? >> self.choices.int_in_range(0..=63)?;
        (mac.retries, mac.reports_breaks, mac.overhears) = self.choices.arbitrary()?;
        mac.bit_rate = *self.choices.choose(&[0.0, 24e6, f64::NAN])?;
        (mac.sensitivity_dbm, mac.least_snr_db) = (self.decibels()?, self.decibels()?);
        Ok(unsafe {
            dymokit_router_set_interfaces(
                node.router,
                self.now,
                all.as_ptr(),
                self.choices.int_in_range(0..=2)?,
            )
        })
    }

    fn frame(&mut self, node: &Node) -> Result<DymokitStatus> {
        let ((_, _, bytes), mut datagrams) = (self.control()?, [DymokitDatagram::default(); 2]);
        for datagram in &mut datagrams {
            survived(unsafe {
                dymokit_read_datagram(
                    bytes.as_ptr(),
                    bytes.len(),
                    *self.choices.choose(&[0, 6, 17])?,
                    datagram,
                )
            });
            (datagram.source, datagram.destination, datagram.protocol) =
                (self.address()?, self.address()?, 17);
            (datagram.payload, datagram.payload_length, datagram.whole) =
                (bytes.as_ptr(), bytes.len(), self.choices.ratio(7, 8)?);
            datagram.destination_port = *self.choices.choose(&[0, 269, 654])?;
        }
        let (retry, later_fragment, of_block_ack, has_signal) = self.choices.arbitrary()?;
        let frame = DymokitFrame {
            type_: self.choices.int_in_range(0..=4)?,
            interface_id: self.hop()?.interface_id,
            from: self.link_address()?,
            to: self.link_address()?,
            retry,
            later_fragment,
            of_block_ack,
            number: self.choices.int_in_range(0..=2)?,
            aggregate: self.choices.int_in_range(0..=2)?,
            has_signal,
            signal_dbm: self.decibels()?,
            noise_dbm: self.decibels()?,
            datagrams: datagrams.as_ptr(),
            datagram_count: self.choices.int_in_range(0..=2)?,
        };
        let (event, times) = (self.choices.int_in_range(0..=6)?, self.choices.int_in_range(1..=3)?);
        Ok((0..times).fold(0, |status, _| {
            unsafe { dymokit_router_frame(node.router, self.now, event, &frame, &mut 0) }.max(status)
        }))
    }

    fn packet(&mut self) -> Result<DymokitPacket> {
        self.last_id += 1;
        let DymokitHop { interface_id, neighbour: source } = self.hop()?;
        let (arrived, host_route) =
            (self.choices.ratio(1, 3)?, *self.choices.choose(&[-1, -1, -1, -1, 0, 24, 999])?);
        Ok(DymokitPacket {
            id: self.last_id,
            source,
            destination: self.address()?,
            arrived,
            interface_id,
            size: self.choices.arbitrary::<u8>()?.into(),
            flow: 0,
            host_route,
        })
    }

    fn route(&mut self, node: &mut Node) -> Result<DymokitStatus> {
        let packet = self.packet()?;
        let mut verdict: DymokitVerdict = unsafe { zeroed() };
        let status = unsafe { dymokit_router_route(node.router, self.now, &packet, &mut verdict) };
        if status == DYMOKIT_OK && verdict.type_ == DYMOKIT_VERDICT_HOLD {
            node.held.insert(packet.id);
            // The wrappers count on it: a packet is not let go by the call that holds it.
            self.drain(node);
            assert!(node.held.contains(&packet.id));
        }
        Ok(status)
    }

    fn drain(&mut self, node: &mut Node) {
        let (mut action, mut buffer): (DymokitAction, _) = (unsafe { zeroed() }, [0; 4096]);
        loop {
            assert!(survived(unsafe {
                dymokit_router_poll(node.router, &mut action, buffer.as_mut_ptr(), buffer.len())
            }));
            match action.type_ {
                DYMOKIT_ACTION_NONE => return,
                DYMOKIT_ACTION_SEND => {
                    self.sent.push((node.index, action.ttl, buffer[..action.length].to_vec()))
                }
                DYMOKIT_ACTION_RELEASE | DYMOKIT_ACTION_DROP => assert!(node.held.remove(&action.packet)),
                _ => {}
            }
        }
    }
}
