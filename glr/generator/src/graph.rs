//! The two graph algorithms that the passes share. A library for them would add three packages to
//! every build script.

/// The strongly connected components of a graph of `count` vertices, each after those that it
/// reaches, by Kosaraju's two passes.
pub fn components(
    count: usize,
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> Vec<Vec<usize>> {
    let (mut successors, mut predecessors) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for (from, to) in edges {
        successors[from].push(to);
        predecessors[to].push(from);
    }
    let (mut seen, mut finished, mut path) = (vec![false; count], Vec::new(), Vec::new());
    for root in 0..count {
        if !std::mem::replace(&mut seen[root], true) {
            path.push((root, predecessors[root].iter()));
        }
        while let Some((vertex, rest)) = path.last_mut() {
            if let Some(&next) = rest.find(|&&next| !std::mem::replace(&mut seen[next], true)) {
                path.push((next, predecessors[next].iter()));
            } else {
                finished.push(*vertex);
                path.pop();
            }
        }
    }
    seen.fill(false);
    let (mut components, mut pending) = (Vec::new(), Vec::new());
    for root in finished.into_iter().rev() {
        let mut members = Vec::new();
        pending.push(root);
        while let Some(vertex) = pending.pop() {
            if !std::mem::replace(&mut seen[vertex], true) {
                members.push(vertex);
                pending.extend(successors[vertex].iter().rev());
            }
        }
        components.extend((!members.is_empty()).then_some(members));
    }
    components
}

/// For each vertex, the index of its entry in [`components`].
pub fn component_numbers(
    count: usize,
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> Vec<usize> {
    let mut numbers = vec![0; count];
    for (number, members) in components(count, edges).into_iter().enumerate() {
        members.into_iter().for_each(|member| numbers[member] = number);
    }
    numbers
}

/// Disjoint classes of the numbers below a bound. The least member names each.
#[derive(Clone, Debug)]
pub struct UnionFind {
    /// No number is below its parent.
    parents: Vec<usize>,
}

impl UnionFind {
    /// A class for each number.
    pub fn new(count: usize) -> Self {
        Self { parents: (0..count).collect() }
    }

    /// The name of a number's class.
    pub fn find_mut(&mut self, mut member: usize) -> usize {
        while self.parents[member] != member {
            self.parents[member] = self.parents[self.parents[member]];
            member = self.parents[member];
        }
        member
    }

    /// Joins the classes of two numbers, and says whether they were apart.
    pub fn union(&mut self, one: usize, other: usize) -> bool {
        let (one, other) = (self.find_mut(one), self.find_mut(other));
        self.parents[one.max(other)] = one.min(other);
        one != other
    }

    /// The name of each number's class.
    pub fn into_labeling(mut self) -> Vec<usize> {
        (0..self.parents.len()).map(|member| self.find_mut(member)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const COUNT: usize = 9;

    /// Whether a path leads from one vertex to another, by Warshall's algorithm.
    fn closure(edges: impl Iterator<Item = (usize, usize)>) -> impl Fn(usize, usize) -> bool {
        let mut rows: [u32; COUNT] = std::array::from_fn(|vertex| 1 << vertex);
        edges.for_each(|(from, to)| rows[from] |= 1 << to);
        for middle in 0..COUNT {
            rows = rows.map(|row| if row >> middle & 1 == 1 { row | rows[middle] } else { row });
        }
        move |from, to| rows[from] >> to & 1 == 1
    }

    #[test]
    fn both_agree_with_the_transitive_closure() {
        let mut random = fastrand::Rng::with_seed(0);
        for size in (0..20).cycle().take(500) {
            let edge = |_| (random.usize(..COUNT), random.usize(..COUNT));
            let edges: Vec<_> = (0..size).map(edge).collect();
            let numbers = component_numbers(COUNT, edges.clone());
            let mut classes = UnionFind::new(COUNT);
            edges.iter().for_each(|&(one, other)| _ = classes.union(one, other));
            let labels = classes.into_labeling();
            let reaches = closure(edges.iter().copied());
            let touches = closure(edges.iter().flat_map(|&(from, to)| [(from, to), (to, from)]));
            for (from, to) in (0..COUNT * COUNT).map(|pair| (pair / COUNT, pair % COUNT)) {
                assert_eq!(numbers[from] == numbers[to], reaches(from, to) && reaches(to, from));
                assert!(!reaches(from, to) || numbers[from] >= numbers[to]);
                assert_eq!(labels[from] == labels[to], touches(from, to));
            }
        }
    }
}
