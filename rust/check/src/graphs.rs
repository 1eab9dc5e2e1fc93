//! The small connected graphs.

use std::collections::BTreeSet;

pub type Graph = Vec<(usize, usize)>;

fn orders(nodes: usize) -> Vec<Vec<usize>> {
    let with = |order: Vec<usize>, node| {
        (0..=order.len()).map(move |at| [&order[..at], &[node], &order[at..]].concat())
    };
    (0..nodes)
        .fold(vec![Vec::new()], |all, node| all.into_iter().flat_map(|order| with(order, node)).collect())
}

fn renamed(graph: &Graph, order: &[usize]) -> Graph {
    graph
        .iter()
        .map(|&(a, b)| (order[a].min(order[b]), order[a].max(order[b])))
        .collect::<BTreeSet<_>>()
        .into_iter()
        .collect()
}

/// One of each shape, those with fewest links first.
pub fn connected(nodes: usize) -> Vec<Graph> {
    let pairs: Graph = (0..nodes).flat_map(|a| (a + 1..nodes).map(move |b| (a, b))).collect();
    let subsets = (0..1 << pairs.len())
        .map(|bits| (0..pairs.len()).filter(|bit| bits >> bit & 1 == 1).map(|bit| pairs[bit]).collect());
    let reach = |graph: &Graph| {
        (0..nodes).fold(1, |seen, _| {
            graph
                .iter()
                .map(|(a, b)| 1 << a | 1 << b)
                .filter(|link| link & seen != 0)
                .fold(seen, |seen, link| seen | link)
        })
    };
    let shape =
        |graph: Graph| Some((graph.len(), orders(nodes).iter().map(|order| renamed(&graph, order)).min()?));
    let shapes: BTreeSet<_> =
        subsets.filter(|graph| reach(graph) == (1 << nodes) - 1).filter_map(shape).collect();
    shapes.into_iter().map(|(_, graph)| graph).collect()
}

/// An origin and a target of each kind that the graph's symmetries tell apart.
pub fn distinct_pairs(graph: &Graph, nodes: usize) -> BTreeSet<(usize, usize)> {
    let symmetries: Vec<_> =
        orders(nodes).into_iter().filter(|order| renamed(graph, order) == *graph).collect();
    let pairs = (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b))).filter(|(a, b)| a != b);
    pairs.filter_map(|(a, b)| symmetries.iter().map(|order| (order[a], order[b])).min()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_are_as_many_as_the_textbooks_say() {
        assert_eq!([2, 3, 4, 5].map(|nodes| connected(nodes).len()), [1, 2, 6, 21]);
        assert_eq!(
            connected(3).iter().map(|graph| distinct_pairs(graph, 3).len()).collect::<Vec<_>>(),
            [3, 1]
        );
    }
}
