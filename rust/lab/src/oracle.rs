//! Shortest paths from true positions, with no control traffic.

use crate::channel::{Channel, Propagation};
use dymokit_core::Position;

/// A link that delivers less than this is not used. The MAC would give up on most of its frames.
const LEAST_DELIVERY: f64 = 0.05;

/// A node, as the oracle sees it.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    /// Where it is now.
    pub position: Position,
    /// Bit N is set if it has technology N, and is up.
    pub radios: u32,
}

/// The next node on a path of fewest hops, and the technology that reaches it. Of several such
/// neighbours it is the one deepest within range, whose link is the least likely to break meanwhile.
fn fewest_hops(stations: &[Station], ranges: &[f64], from: usize, to: usize) -> Option<(usize, usize)> {
    // The share of its range that the best common technology needs.
    let link = |a: usize, b: usize| {
        let (shared, distance) =
            (stations[a].radios & stations[b].radios, stations[a].position.distance(stations[b].position));
        let usable = ranges
            .iter()
            .take(32)
            .enumerate()
            .filter(|&(rat, &range)| shared >> rat & 1 == 1 && distance <= range);
        usable.map(|(rat, range)| (distance / range, rat)).min_by(|a, b| a.0.total_cmp(&b.0))
    };
    if from == to || from.max(to) >= stations.len() {
        return None;
    }
    let mut unreached: Vec<_> = (0..stations.len()).filter(|&node| node != to).collect();
    let mut ring = vec![to];
    while !ring.is_empty() {
        let neighbours =
            ring.iter().filter_map(|&node| link(from, node).map(|(share, rat)| (share, node, rat)));
        if let Some((_, node, rat)) = neighbours.min_by(|a, b| a.0.total_cmp(&b.0)) {
            return Some((node, rat));
        }
        ring = unreached
            .extract_if(.., |&mut node| ring.iter().any(|&near| link(node, near).is_some()))
            .collect();
    }
    None
}

/// The next node on the path of fewest expected transmissions, and the technology that reaches it. A frame and its
/// acknowledgement are taken to arrive with the same chance. If all channels are disks, it is the path of fewest hops.
pub fn next_hop(
    stations: &[Station],
    channels: &[&Channel],
    from: usize,
    to: usize,
) -> Option<(usize, usize)> {
    if channels.iter().all(|channel| channel.budget().propagation == Propagation::Disk) {
        return fewest_hops(
            stations,
            &Vec::from_iter(channels.iter().map(|channel| channel.budget().range)),
            from,
            to,
        );
    }
    let link = |a: &Station, b: &Station| {
        let shared =
            channels.iter().take(32).enumerate().filter(|(rat, _)| (a.radios & b.radios) >> rat & 1 == 1);
        let chances = shared.map(|(rat, channel)| (channel.delivery(a.position.distance(b.position)), rat));
        let best = chances.filter(|&(chance, _)| chance >= LEAST_DELIVERY).max_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(chance, rat)| (chance.powi(-2), rat))
    };
    // Dijkstra's search from the destination. Each open node has its cost so far, and the hop that gives it.
    let mut open: Vec<_> =
        (0..stations.len()).map(|node| (node, if node == to { 0.0 } else { f64::INFINITY }, None)).collect();
    loop {
        let nearest = (0..open.len()).min_by(|&a, &b| open[a].1.total_cmp(&open[b].1))?;
        let (node, cost, hop) = open.swap_remove(nearest);
        if node == from || cost == f64::INFINITY {
            return hop;
        }
        for (other, best, way) in &mut open {
            if let Some((transmissions, rat)) = link(&stations[node], &stations[*other])
                && cost + transmissions < *best
            {
                (*best, *way) = (cost + transmissions, Some((node, rat)));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn stations(places: &[(f64, u32)]) -> Vec<Station> {
        places
            .iter()
            .map(|&(x, radios)| Station { position: Position { x, y: 0.0, z: 0.0 }, radios })
            .collect()
    }

    #[test]
    fn takes_the_fewest_hops_and_then_the_safest_link() {
        let line = stations(&[(0.0, 1), (100.0, 1), (240.0, 1), (200.0, 1), (440.0, 1)]);
        assert_eq!(fewest_hops(&line, &[250.0], 0, 4), Some((3, 0)));
        assert_eq!(fewest_hops(&line, &[150.0], 0, 4), None);
    }

    #[test]
    fn crosses_technologies_and_avoids_nodes_that_are_down() {
        let ranges = [250.0, 250.0];
        assert_eq!(fewest_hops(&stations(&[(0.0, 1), (200.0, 3), (400.0, 2)]), &ranges, 1, 2), Some((2, 1)));
        assert_eq!(fewest_hops(&stations(&[(0.0, 1), (200.0, 3), (400.0, 2)]), &ranges, 0, 2), Some((1, 0)));
        assert_eq!(fewest_hops(&stations(&[(0.0, 1), (200.0, 0), (400.0, 2)]), &ranges, 0, 2), None);
    }
}
