//! Finding the nodes of a graph that lie on a cycle, without recursion.

/// A directed graph over `0..len`.
pub struct Graph {
    /// Sorted, so the edges from one node are adjacent.
    edges: Vec<(u32, u32)>,
    /// Where each node's edges start, and where the last one's end.
    starts: Vec<u32>,
}

impl Graph {
    pub fn new(len: usize, mut edges: Vec<(u32, u32)>) -> Graph {
        edges.sort_unstable();
        let start = |node| edges.partition_point(|&(from, _)| from < node) as u32;
        Graph { starts: (0..=len as u32).map(start).collect(), edges }
    }

    pub fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        let edges = &self.edges[self.starts[node] as usize..self.starts[node + 1] as usize];
        edges.iter().map(|&(_, to)| to as usize)
    }

    /// Whether each node can reach itself, by Tarjan's algorithm.
    pub fn on_cycle(&self) -> Vec<bool> {
        const UNSEEN: usize = 0;
        const FINISHED: usize = usize::MAX;
        let len = self.starts.len() - 1;
        let mut cyclic = vec![false; len];
        // For a node in `open`, the lowest height there that it is known to reach.
        let mut low = vec![UNSEEN; len];
        let (mut open, mut path) = (Vec::new(), Vec::new());
        for root in 0..len {
            let mut next = Some(root).filter(|&root| low[root] == UNSEEN);
            loop {
                if let Some(node) = next.take() {
                    open.push(node);
                    low[node] = open.len();
                    path.push((node, open.len(), self.successors(node).peekable()));
                }
                let Some((node, height, successors)) = path.last_mut() else { break };
                match successors.peek() {
                    Some(&successor) if low[successor] == UNSEEN => next = Some(successor),
                    Some(&successor) => {
                        cyclic[*node] |= low[successor] != FINISHED;
                        low[*node] = low[*node].min(low[successor]);
                        successors.next();
                    }
                    None => {
                        if low[*node] == *height {
                            open.drain(*height - 1..).for_each(|member| low[member] = FINISHED);
                        }
                        path.pop();
                    }
                }
            }
        }
        cyclic
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::Graph;

    proptest! {
        #[test]
        fn agrees_with_transitive_closure(edges in prop::collection::vec((0..8_u32, 0..8_u32), 0..14)) {
            let mut reaches = [[false; 8]; 8];
            edges.iter().for_each(|&(from, to)| reaches[from as usize][to as usize] = true);
            for (via, from, to) in (0..512).map(|n| (n / 64, n / 8 % 8, n % 8)) {
                reaches[from][to] |= reaches[from][via] && reaches[via][to];
            }
            let expected: Vec<bool> = (0..8).map(|node| reaches[node][node]).collect();
            prop_assert_eq!(Graph::new(8, edges).on_cycle(), expected);
        }
    }
}
