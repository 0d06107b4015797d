//! Proves that no two parses of one input first part at a conflict.

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Conflict};

use crate::grammar::items::forks::{self, Rivals};
use crate::grammar::refined::Refined;
use crate::methods::outward::{Goals, Ground};
use crate::methods::pairs::walk::{Moves, Walk};
use crate::util::meter::{Exhausted, Meter};

/// Which of the `doubtful` conflicts are harmless: both parses lie outside every listed site, or the
/// LR-Regular or the noncanonical walk never brings them together again.
pub(super) fn among(
    (grammar, automaton, refined): (&Grammar, &Automaton, &Refined),
    (ground, goals): (&Ground<'_>, &Goals),
    conflicts: &[Conflict],
    doubtful: &[usize],
    meter: &mut Meter,
) -> Result<Vec<usize>, Exhausted> {
    let positions = &ground.positions;
    let tables = (grammar, automaton);
    let kernel = forks::find(tables, positions, Some(conflicts), Rivals::Kernel, meter)?;
    let walk = |moves| Walk::new(grammar, refined, positions, moves);
    let mut walks = [
        (walk(Moves::Regular), &ground.forks),
        (walk(Moves::Noncanonical).through(&kernel.list), &kernel),
    ];
    let mut harmless = vec![];
    for (done, &index) in doubtful.iter().enumerate() {
        let conflict = &conflicts[index];
        let mut token = refined.no_tokens();
        token.insert(conflict.token.index());
        // In a cycle, one parse can have left the site when the other goes round again.
        let mut places = ground.forks.of(conflict).flat_map(|fork| fork.positions);
        let outside = !places.any(|position| goals.distance(positions, position).is_some());
        let share = meter.left() / (doubtful.len() - done) as u64 / walks.len() as u64;
        let never_meets = |(walk, forks): &mut (Walk<'_>, &forks::Forks)| {
            forks.of(conflict).for_each(|fork| walk.start(fork.positions, &token));
            meter.share(share, |meter| walk.meets(meter)) == Ok(false)
        };
        if outside || walks.iter_mut().any(never_meets) {
            harmless.push(index);
        }
    }
    Ok(harmless)
}
