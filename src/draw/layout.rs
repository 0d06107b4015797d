//! Places the nodes of a picture: the leaves in a row at the bottom, as the input reads, and each
//! other node above the middle of its children. It takes no recursion and nearly linear time.

use super::Picture;

/// The space between neighbours.
const GAP: usize = 10;

/// Where a node stands.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Place {
    pub(super) centre: usize,
    pub(super) width: usize,
    /// Zero for a leaf, and above every child that does not close a cycle.
    pub(super) level: usize,
}

pub(super) fn places(picture: &Picture, widths: impl Iterator<Item = usize>) -> Vec<Place> {
    let mut places: Vec<_> = widths.map(|width| Place { width, ..Place::default() }).collect();
    let order = children_first(picture);
    let mut rows: Vec<Vec<usize>> = Vec::new();
    // A leaf needs room for the widest node of the chain that stands on it alone.
    let mut room: Vec<_> = places.iter().map(|place| place.width).collect();
    let mut sole_leaf = vec![None; places.len()];
    for &node in &order {
        let children = &picture.nodes[node].children;
        let level = children.iter().map(|&child| places[child].level + 1).max().unwrap_or(0);
        places[node].level = level;
        rows.resize(rows.len().max(level + 1), Vec::new());
        rows[level].push(node);
        sole_leaf[node] = match children[..] {
            [] => Some(node),
            [child] => sole_leaf[child],
            _ => None,
        };
        if let Some(leaf) = sole_leaf[node] {
            room[leaf] = room[leaf].max(places[node].width);
        }
    }
    for (level, row) in rows.iter().enumerate() {
        let wish = |node: usize| {
            let below = picture.nodes[node].children.iter().map(|&child| places[child]);
            let centres = below.filter(|child| child.level < level).map(|child| child.centre);
            centres.clone().min().unwrap_or(0).midpoint(centres.max().unwrap_or(0))
        };
        let mut wishes: Vec<_> =
            row.iter().map(|&node| (wish(node), picture.nodes[node].column, node)).collect();
        wishes.sort_unstable();
        let mut free = 0;
        for (wish, _, node) in wishes {
            places[node].centre = wish.max(free + room[node] / 2);
            free = places[node].centre + room[node].div_ceil(2) + GAP;
        }
    }
    places
}

fn children_first(picture: &Picture) -> Vec<usize> {
    let mut order = Vec::new();
    let mut seen = vec![false; picture.nodes.len()];
    let mut path = Vec::from_iter(picture.nodes.first().map(|root| (0, root.children.iter())));
    while let Some((node, children)) = path.last_mut() {
        seen[*node] = true;
        match children.find(|&&child| !seen[child]) {
            Some(&child) => path.push((child, picture.nodes[child].children.iter())),
            None => order.extend(path.pop().map(|(node, _)| node)),
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::super::Look;
    use super::*;

    fn picture(children: impl IntoIterator<Item = Vec<usize>>) -> Picture {
        let mut picture = Picture::default();
        for children in children {
            let node = picture.add(String::new(), Look::Phrase, 0);
            picture.nodes[node].children = children;
        }
        picture
    }

    #[test]
    fn neighbours_never_overlap_though_children_are_shared_and_cyclic() {
        let graph = [vec![1, 2, 3], vec![4, 5], vec![4, 5], vec![0, 5], vec![], vec![]];
        let places = places(&picture(graph), [30, 90, 71, 50, 9, 20].into_iter());
        for (index, one) in places.iter().enumerate() {
            assert!(one.centre >= one.width / 2);
            for other in places[..index].iter().filter(|other| other.level == one.level) {
                assert!(one.centre.abs_diff(other.centre) > one.width.midpoint(other.width));
            }
        }
        assert_eq!(places.iter().map(|place| place.level).collect::<Vec<_>>(), [2, 1, 1, 1, 0, 0]);
    }

    #[test]
    fn a_deep_chain_stands_straight() {
        let chain = (1..200_000).map(|next| vec![next]).chain([vec![]]);
        let places = places(&picture(chain), (0..200_000).map(|node| 10 + node % 50));
        assert!(places.iter().all(|place| place.centre == places[0].centre));
    }
}
