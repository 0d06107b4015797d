//! Which reading the author of a grammar is likely to want, and why.

use hashbrown::{HashMap, HashSet};
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Move;
use onetree_runtime::{Handling, Merge, RuleId};

use super::History;
use crate::Site;
use crate::audit::{Declaration, Difference, Directive, Parting, Root};

/// How sure a fix is to give the tree that the author wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Ground {
    /// The file already says so.
    Declared,
    /// Nearly every language agrees.
    Conventional,
    /// Nothing says which reading is meant.
    Guess,
}

impl Ground {
    /// Its name in reports: `declared`, `conventional` or `guess`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Declared => "declared",
            Self::Conventional => "conventional",
            Self::Guess => "guess",
        }
    }
}

/// Why a fix keeps the reading that it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The two alternatives are the same.
    Repeat,
    /// The author ranked rules of the two readings.
    Ranks,
    /// The author named a merge function for them.
    Function,
    /// The author decided another site of the cause that way.
    Sibling,
    /// The author's lines of precedence say so.
    Precedence,
    /// Bison's deterministic parser does that today.
    Yacc,
    /// That is how operators usually bind.
    Operators,
    /// It gives the tokens to the nearest phrase, which is then the longest.
    Longest,
    /// For want of anything better, it is what yacc would do.
    Default,
    /// It is not the reading that was first offered.
    Contrary,
}

impl Reason {
    /// The kind of reason that it is.
    pub fn ground(self) -> Ground {
        match self {
            Self::Operators | Self::Longest => Ground::Conventional,
            Self::Default | Self::Contrary => Ground::Guess,
            _ => Ground::Declared,
        }
    }
}

/// One choice for all the sites of a cause.
#[derive(Clone, Copy, Debug)]
pub(super) struct Choice {
    /// Whether it keeps the reading that yacc would not: that of the reduction, or of the later one.
    pub(super) is_against_yacc: bool,
    /// The author's function, which then gets both readings or picks one.
    pub(super) function: Option<Merge>,
    pub(super) reason: Reason,
}

impl Choice {
    pub(super) fn of_yacc(reason: Reason) -> Self {
        Self { is_against_yacc: false, function: None, reason }
    }

    fn keeping(reading: usize, parting: &Parting, reason: Reason) -> Self {
        let is_against_yacc = parting.moves[reading] > parting.moves[1 - reading];
        Self { is_against_yacc, function: None, reason }
    }

    pub(super) fn contrary(self) -> Self {
        let is_against_yacc = self.is_against_yacc == self.function.is_some();
        Self { is_against_yacc, function: None, reason: Reason::Contrary }
    }

    /// The reading that it keeps, of two that part so.
    pub(super) fn reading(self, parting: &Parting) -> usize {
        usize::from((parting.moves[1] < parting.moves[0]) != self.is_against_yacc)
    }
}

/// A site that has a witness, with where its readings part.
#[derive(Clone, Copy, Debug)]
pub(super) struct Example<'a> {
    pub(super) index: usize,
    pub(super) site: &'a Site,
    pub(super) witness: &'a crate::Witness,
    pub(super) parting: Parting,
}

impl<'a> Example<'a> {
    pub(super) fn of(sites: &'a [Site], index: usize) -> Option<Self> {
        let (site, witness) = (&sites[index], sites[index].witness()?);
        Some(Self { index, site, witness, parting: Difference::of(witness).parting()? })
    }
}

/// Reads what the author has declared.
#[derive(Debug)]
pub(super) struct Intent<'a> {
    grammar: &'a Grammar,
    /// For each rule, the rank that the author gave it. Those of earlier fixes say nothing.
    ranks: Vec<Option<u32>>,
    /// For each root, a site of it that the author has handled.
    siblings: HashMap<Root, Example<'a>>,
}

impl<'a> Intent<'a> {
    pub(super) fn new(grammar: &'a Grammar, sites: &'a [Site], history: &History) -> Self {
        let mut siblings = HashMap::new();
        for (index, site) in sites.iter().enumerate() {
            if matches!(site.handled_by, Some(Handling::Dprec | Handling::Merge))
                && history.handled.contains(&site.id)
                && let Some(((root, _), example)) =
                    Root::of(grammar, site).zip(Example::of(sites, index))
            {
                siblings.entry(root).or_insert(example);
            }
        }
        let ranks = grammar.rules().iter().map(|it| history.ranks.get(&it.fingerprint).copied());
        Self { grammar, ranks: ranks.collect(), siblings }
    }

    /// The choice for a cause with these examples, and these misplaced declarations.
    pub(super) fn choice(
        &self,
        root: Root,
        examples: &[Example],
        strays: &[Declaration],
    ) -> Choice {
        let is_of_operators = matches!(root, Root::Operators(_));
        let sibling = self.siblings.get(&root);
        let ranked = || {
            type Preference<'a> = &'a dyn Fn(&Example) -> Option<usize>;
            let tiers: [Preference; 3] = [
                &|example| self.by_ranks_at_parting(example),
                &|example| self.by_ranks_below(example, strays),
                &|example| self.higher(example.site.rules().map(Some)),
            ];
            let verdict = |tier: &&dyn Fn(&Example) -> Option<usize>| {
                examples
                    .iter()
                    .find_map(|it| Some(Choice::keeping(tier(it)?, &it.parting, Reason::Ranks)))
            };
            tiers.iter().find_map(verdict)
        };
        let longest = || {
            let parting = &examples[0].parting;
            Some(Choice::keeping(parting.longer?, parting, Reason::Longest))
        };
        let choice = match is_of_operators {
            true => Choice::of_yacc(Reason::Operators),
            false => (sibling.and_then(|sibling| self.by_sibling(sibling)))
                .or_else(ranked)
                .or_else(longest)
                .unwrap_or(Choice::of_yacc(Reason::Default)),
        };
        match self.function(examples, strays, sibling) {
            Some(function) => {
                Choice { function: Some(function), reason: Reason::Function, ..choice }
            }
            None => choice,
        }
    }

    fn rank(&self, rule: RuleId) -> Option<u32> {
        self.ranks[rule.index()]
    }

    /// The side with the higher rank. Who ranks only one of two rules means that one to win.
    fn higher(&self, rules: [Option<RuleId>; 2]) -> Option<usize> {
        let [one, other] = rules.map(|rule| self.rank(rule?));
        (one != other).then_some(usize::from(one < other))
    }

    fn by_sibling(&self, sibling: &Example) -> Option<Choice> {
        let rules = sibling.site.rules();
        let merge = self.grammar.rule(rules[0]).declarations.merge;
        let kept = || Difference::of(sibling.witness).kept_by(merge?);
        let reading = self.higher(rules.map(Some)).or_else(kept)?;
        Some(Choice::keeping(reading, &sibling.parting, Reason::Sibling))
    }

    /// People put ranks where Bison shows the conflict.
    fn by_ranks_at_parting(&self, example: &Example) -> Option<usize> {
        let rules = example.parting.rules();
        let is_ranked = |rule: &Option<RuleId>| rule.is_some_and(|rule| self.rank(rule).is_some());
        let both_reduce = !example.parting.moves.contains(&Move::Shift);
        let uniques = self.unique_rules(example);
        let is_unique = |side: usize| rules[side].is_some_and(|rule| uniques[side].contains(&rule));
        let tells = rules.iter().all(is_ranked) && (both_reduce || (0..2).all(is_unique));
        self.higher(rules).filter(|_| tells)
    }

    /// Compares the misplaced ranks of rules that only one reading uses, or else the ranks of two
    /// such rules of one nonterminal.
    fn by_ranks_below(&self, example: &Example, strays: &[Declaration]) -> Option<usize> {
        let mut uniques = self.unique_rules(example);
        let is_stray = |rule: &&RuleId| {
            strays.iter().any(|it| (it.rule, it.directive) == (**rule, Directive::Dprec))
        };
        let highest = |rules: &Vec<RuleId>| {
            rules.iter().filter(is_stray).copied().max_by_key(|&rule| self.rank(rule))
        };
        let by_strays = self.higher(uniques.each_ref().map(highest));
        uniques.iter_mut().for_each(|rules| rules.retain(|&rule| self.rank(rule).is_some()));
        let pairs = uniques[0].iter().flat_map(|&one| uniques[1].iter().map(move |&it| [one, it]));
        let mut rivals =
            pairs.filter(|pair| self.grammar.rule(pair[0]).lhs == self.grammar.rule(pair[1]).lhs);
        by_strays.or_else(|| rivals.find_map(|pair| self.higher(pair.map(Some))))
    }

    fn unique_rules(&self, example: &Example) -> [Vec<RuleId>; 2] {
        let difference = Difference::of(example.witness);
        [0, 1].map(|side| {
            let others: HashSet<_> = difference.rules_of(1 - side).collect();
            difference.rules_of(side).filter(|it| !others.contains(it)).collect()
        })
    }

    /// The merge function that the author meant for a cause, if the types let it serve there.
    fn function(
        &self,
        examples: &[Example],
        strays: &[Declaration],
        sibling: Option<&Example>,
    ) -> Option<Merge> {
        let grammar = self.grammar;
        let merge = |rule: RuleId| grammar.rules().get(rule.index())?.declarations.merge;
        let is_users = |merge: &Merge| matches!(merge, Merge::User(_));
        let own = examples.iter().flat_map(|example| example.site.rules()).filter_map(merge);
        let moved = strays.iter().filter(|stray| stray.directive == Directive::Merge);
        let merged = sibling.filter(|it| it.site.handled_by == Some(Handling::Merge));
        let of_sibling = merged.and_then(|it| merge(it.site.rules()[0])).filter(is_users);
        let mut functions = own
            .filter(is_users)
            .chain(moved.filter_map(|stray| merge(stray.rule)))
            .chain(of_sibling);

        functions.find(|&function| {
            let staying = grammar.rules().iter().filter(|rule| {
                rule.declarations.merge == Some(function)
                    && strays.iter().all(|stray| Some(stray.span) != rule.merge_span)
            });
            let users =
                staying.map(|rule| rule.lhs).chain(examples.iter().map(|it| it.site.nonterminal));
            let mut types = users.map(|id| &grammar.nonterminals()[id.index()].value_type);
            let first = types.next();
            !is_users(&function) || types.all(|other| Some(other) == first)
        })
    }
}
