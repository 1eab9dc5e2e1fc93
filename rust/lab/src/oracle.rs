//! Shortest paths from true positions, with no control traffic.

use dymokit_core::Position;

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
pub fn next_hop(stations: &[Station], ranges: &[f64], from: usize, to: usize) -> Option<(usize, usize)> {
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
        assert_eq!(next_hop(&line, &[250.0], 0, 4), Some((3, 0)));
        assert_eq!(next_hop(&line, &[150.0], 0, 4), None);
    }

    #[test]
    fn crosses_technologies_and_avoids_nodes_that_are_down() {
        let ranges = [250.0, 250.0];
        assert_eq!(next_hop(&stations(&[(0.0, 1), (200.0, 3), (400.0, 2)]), &ranges, 1, 2), Some((2, 1)));
        assert_eq!(next_hop(&stations(&[(0.0, 1), (200.0, 3), (400.0, 2)]), &ranges, 0, 2), Some((1, 0)));
        assert_eq!(next_hop(&stations(&[(0.0, 1), (200.0, 0), (400.0, 2)]), &ranges, 0, 2), None);
    }
}
