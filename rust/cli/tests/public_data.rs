//! Files that others wrote, from `../shared/data`.

use crate::rig::checkout;
use dymokit_core::wire::{aodv, rfc5444};
use dymokit_lab::movement::trace;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::PathBuf;

trials! {
    (data): all_37_rfc_5444_packets_are_read, ns_3_s_aodv_messages_are_written_back_byte_for_byte, every_movement_file_loads,
        hop_counts_agree_with_setdest_s_own_throughout_its_run;
}

fn files(folder: &str, wanted: impl Fn(&str) -> bool) -> Vec<PathBuf> {
    let entries = fs::read_dir(checkout("../shared/data").join(folder)).unwrap();
    let paths: BTreeSet<_> =
        entries.flatten().map(|entry| entry.path()).filter(|path| wanted(&path.to_string_lossy())).collect();
    paths.into_iter().collect()
}

fn all_37_rfc_5444_packets_are_read() {
    let paths = files("rfc5444", |name| name.ends_with(".bin"));
    assert_eq!(paths.len(), 37);
    for path in paths {
        let packet = rfc5444::Packet::parse(&fs::read(&path).unwrap())
            .unwrap_or_else(|error| panic!("{}: {error}", path.display()));
        assert_eq!(rfc5444::Packet::parse(&packet.emit().unwrap()).unwrap(), packet, "{}", path.display());
    }
}

/// The payloads to UDP port 654 in a little-endian capture of 802.11 frames.
fn aodv_payloads(mut capture: &[u8]) -> Vec<&[u8]> {
    const LLC_FOR_IPV4: [u8; 8] = [0xaa, 0xaa, 3, 0, 0, 0, 8, 0];
    let mut payloads = Vec::new();
    capture = &capture[24..];
    while !capture.is_empty() {
        let length = u32::from_le_bytes(capture[8..12].try_into().unwrap()) as usize;
        let frame;
        (frame, capture) = capture[16..].split_at(length);
        if let Some(ip) = frame.get(24..).and_then(|body| body.strip_prefix(&LLC_FOR_IPV4))
            && ip[9] == 17
            && ip[22..24] == 654_u16.to_be_bytes()
        {
            payloads.push(&ip[28..usize::from(u16::from_be_bytes([ip[2], ip[3]]))]);
        }
    }
    payloads
}

fn ns_3_s_aodv_messages_are_written_back_byte_for_byte() {
    let mut types = BTreeMap::<u8, usize>::new();
    for path in files("aodv-pcap", |name| name.ends_with(".pcap")) {
        for payload in aodv_payloads(&fs::read(path).unwrap()) {
            assert_eq!(aodv::Packet::parse(payload, false).unwrap().emit(), payload);
            *types.entry(payload[0]).or_default() += 1;
        }
    }
    // As tshark counts them.
    assert_eq!(types, [(1, 26), (2, 108), (3, 4), (4, 3)].into());
}

fn every_movement_file_loads() {
    let paths =
        [files("bonnmotion", |name| name.ends_with(".movements")), files("ns2-movement", |_| true)].concat();
    assert_eq!(
        paths.iter().map(|path| trace::read(path).unwrap().len()).collect::<Vec<_>>(),
        [100, 2, 1, 2, 3, 50]
    );
}

fn hop_counts_agree_with_setdest_s_own_throughout_its_run() {
    const UNREACHABLE: usize = 16_777_215;
    let path = checkout("../shared/data/ns2-movement/scen-670x670-50-600-20-0");
    let vehicles = trace::read(&path).unwrap();
    let mut changes = Vec::new();
    for line in fs::read_to_string(&path).unwrap().lines().filter(|line| line.contains("set-dist")) {
        let words: Vec<_> = line.trim_end_matches('"').split_whitespace().collect();
        let time: f64 = if words[1] == "at" { words[2].parse().unwrap() } else { 0.0 };
        changes.push((time, [3, 2, 1].map(|back| words[words.len() - back].parse::<usize>().unwrap())));
    }
    changes.sort_by(|a, b| a.0.total_cmp(&b.0));

    // Halfway between each moment of change and the next.
    let (mut theirs, mut checked) = (BTreeMap::new(), 0);
    for (&(time, [a, b, hops]), &(next, _)) in changes.iter().zip(&changes[1..]) {
        theirs.insert((a, b), hops);
        if next - time < 1e-6 {
            continue;
        }
        let places: Vec<_> = vehicles.iter().map(|vehicle| vehicle.track.at((time + next) / 2.0).0).collect();
        let near = |a: usize| {
            (0..places.len())
                .filter(|&b| places[a].distance(places[b]) <= 250.0)
                .fold(0_u64, |set, b| set | 1 << b)
        };
        let near: Vec<_> = (0..places.len()).map(near).collect();
        let grow = |&set: &u64| {
            Some((0..near.len()).filter(|n| set >> n & 1 == 1).fold(set, |all, n| all | near[n]))
                .filter(|&all| all != set)
        };
        let rings: Vec<Vec<_>> =
            (0..near.len()).map(|a| std::iter::successors(Some(1 << a), grow).collect()).collect();
        for (&(a, b), &hops) in &theirs {
            assert_eq!(
                rings[a].iter().position(|ring| ring >> b & 1 == 1).unwrap_or(UNREACHABLE),
                hops,
                "from {a} to {b} after {time} s"
            );
        }
        checked += 1;
    }
    assert_eq!((theirs.len(), checked), (50 * 49 / 2, 1041));
}
