//! Looks for ties. A sentence shows one only once its text has raised the alarm in a real parse.

use fastrand::Rng;
use hashbrown::HashSet;
use indexmap::IndexMap;
use onetree_checker::{Method, RulePair, Sentence, Site, Witness};
use onetree_generator::lr::Move;
use onetree_runtime::{RuleId, SiteId, StateId, Symbol, TokenKind};

use super::budget::Budget;
use super::corpus::{self, Corpus, replaced};
use super::findings::Example;
use super::phrases::{Phrases, Tokens};
use super::routes::Routes;
use super::spelling::{STYLES, Speller};
use crate::contrast::Contrast;
use crate::language::{Alarm, Language};
use crate::parse::{Input, NodeId, Parser, Tie};
use crate::syntax::START;
use crate::tables::{Fork, Rivalry};
use crate::tree::Tree;

/// The most steps, and the largest forest, of one parse.
pub(super) const ONE_PARSE: (u64, usize) = (200_000, 1_000_000);
/// Past this many moves and cells, the parser's lazy tables are made afresh.
const LARGEST_TABLES: usize = 4_000_000;
/// A variation has at most this many tokens more than the longest seed.
const MOST_GROWTH: usize = 16;
/// How many sites of one cause get a witness.
const MOST_SITES: usize = 6;
/// How often a text is sought for one site.
const MOST_ATTEMPTS: usize = 6;
/// The search ends after this many variations in a row with nothing new, and so many for each member.
const PATIENCE: (usize, usize) = (3000, 100);
/// How many simpler sentences are tried for one tie. The budget does not cut this short, since the
/// cause of a tie must not depend on when it is found.
const MOST_SIMPLIFICATIONS: usize = 1000;
/// What a sentence costs beside its parse.
const SENTENCE: u64 = 40;

/// A tie on some tokens.
pub(super) struct Sample {
    pub(super) tokens: Tokens,
    pub(super) contrast: Contrast,
    /// Its text, and the alarm that the text raises.
    pub(super) shown: Option<(String, Alarm)>,
    pub(super) site: Site,
    /// The two trees of the whole sentence.
    pub(super) trees: [Tree; 2],
    /// The productions of each reading.
    pub(super) productions: [Vec<RuleId>; 2],
    pub(super) parting: Option<Parting>,
    cost: u32,
    attempts: usize,
}

/// The fork at which two readings part.
#[derive(Clone, Copy)]
pub(super) struct Parting {
    pub(super) cell: (StateId, TokenKind),
    pub(super) moves: [Move; 2],
}

pub(super) struct Search<'a> {
    language: &'a Language,
    speller: &'a Speller,
    phrases: &'a Phrases<'a>,
    pub(super) parser: Parser<'a>,
    pub(super) corpus: Corpus,
    /// The cause of each kind of tie: the kind that it can be simplified to, with its readings
    /// still meeting in the same way.
    pub(super) causes: IndexMap<SiteId, SiteId>,
    /// By cause, and by site.
    pub(super) samples: IndexMap<SiteId, IndexMap<SiteId, Sample>>,
    /// The pairs of rules at which a cause with a text has been seen.
    pub(super) shown_pairs: HashSet<RulePair>,
    rng: Rng,
    longest: usize,
    /// How much of the parser's work has been paid for, and what other work has not.
    paid: u64,
    unpaid: u64,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        language: &'a Language,
        speller: &'a Speller,
        phrases: &'a Phrases,
        lanes: usize,
    ) -> Self {
        Self {
            language,
            speller,
            phrases,
            parser: Parser::new(language.machine(), ONE_PARSE.0, ONE_PARSE.1),
            // The last lane is for the witnesses of other searches.
            corpus: Corpus::new(language, lanes + 1),
            causes: IndexMap::new(),
            samples: IndexMap::new(),
            shown_pairs: HashSet::new(),
            rng: Rng::with_seed(0),
            longest: 0,
            paid: 0,
            unpaid: 0,
        }
    }

    /// Tries a sentence through each kind of fork. The rivalries take turns, cheapest fork first.
    pub(super) fn seed(&mut self, routes: &mut Routes, rivalries: &[Rivalry], budget: &mut Budget) {
        let mut turns = Vec::new();
        for (lane, rivalry) in rivalries.iter().enumerate() {
            let mut forks: Vec<&Fork> = rivalry.forks.iter().collect();
            forks.sort_by_key(|fork| routes.cost(fork));
            let mut seen = HashSet::new();
            forks.retain(|fork| seen.insert(fork.ruling));
            turns.extend(forks.into_iter().enumerate().map(|(turn, fork)| (turn, lane, fork)));
        }
        turns.sort_by_key(|&(turn, lane, _)| (turn, lane));
        for (_, lane, fork) in turns {
            if budget.is_spent() {
                break;
            }
            for (tokens, _) in routes.through(&mut self.parser.tables, fork) {
                self.try_seed(&tokens, (lane, Method::Outward), budget);
            }
            budget.spend(std::mem::take(&mut routes.work));
        }
    }

    pub(super) fn try_seed(
        &mut self,
        tokens: &Tokens,
        origin: (usize, Method),
        budget: &mut Budget,
    ) {
        self.longest = self.longest.max(tokens.len());
        self.observe(tokens, origin, budget);
    }

    /// Varies the corpus until nothing new comes of it, or the budget ends.
    pub(super) fn vary(&mut self, budget: &mut Budget) {
        let mut in_vain = 0;
        while in_vain < PATIENCE.0 + PATIENCE.1 * self.corpus.members.len() && !budget.is_spent() {
            in_vain += 1;
            budget.spend(SENTENCE / 4);
            if let Some((tokens, lane)) = self.corpus.vary(self.phrases, &mut self.rng)
                && tokens.len() <= self.longest + MOST_GROWTH
                && self.observe(&tokens, (lane, Method::Random), budget)
            {
                in_vain = 0;
            }
        }
    }

    /// Parses a sentence, and says whether anything in it was new.
    fn observe(
        &mut self,
        tokens: &Tokens,
        (lane, method): (usize, Method),
        budget: &mut Budget,
    ) -> bool {
        if self.parser.tables.size() > LARGEST_TABLES {
            (self.parser, self.paid) =
                (Parser::new(self.language.machine(), ONE_PARSE.0, ONE_PARSE.1), 0);
        }
        let (cost, mut is_new) = (self.phrases.cost_of_tokens(tokens), false);
        if let Some((root, ties)) = ties_of(&mut self.parser, tokens) {
            is_new = self.corpus.offer((&self.parser, root, &ties), (tokens, cost), lane);
            let sighted = |tie: &Tie| {
                let rules: Vec<_> =
                    tie.alts.iter().map(|&it| self.parser.forest.alt(it).rule).collect();
                (tie.contrast.kind, tie.contrast.site, rules)
            };
            for (kind, site, rules) in Vec::from_iter(ties.iter().map(sighted)) {
                let known = self.causes.get(&kind).copied();
                is_new |= known.is_none();
                let cause = known.unwrap_or_else(|| self.classify(tokens, (kind, site), method));
                if self.wants(cause, site, cost) {
                    self.record(tokens, (cause, site), method);
                }
                if self
                    .samples
                    .get(&cause)
                    .is_some_and(|it| it.values().any(|it| it.shown.is_some()))
                {
                    for (position, &one) in rules.iter().enumerate() {
                        self.shown_pairs
                            .extend(rules[..position].iter().map(|&it| RulePair::new(one, it)));
                    }
                }
            }
        }
        self.pay(budget);
        is_new
    }

    fn pay(&mut self, budget: &mut Budget) {
        budget.spend(SENTENCE + std::mem::take(&mut self.unpaid) + self.parser.work() - self.paid);
        self.paid = self.parser.work();
    }

    fn wants(&self, cause: SiteId, site: SiteId, cost: u32) -> bool {
        let Some(sites) = self.samples.get(&cause) else { return true };
        let is_cheapest = || sites.values().all(|it| it.shown.is_none() || cost < it.cost);
        match sites.get(&site) {
            Some(known) if known.attempts >= MOST_ATTEMPTS => false,
            Some(known) => known.shown.is_none() || cost < known.cost,
            None => sites.len() < MOST_SITES || (sites.len() < 2 * MOST_SITES && is_cheapest()),
        }
    }

    /// Finds the cause of a new kind of tie.
    fn classify(
        &mut self,
        tokens: &Tokens,
        (kind, site): (SiteId, SiteId),
        method: Method,
    ) -> SiteId {
        let simplest = self.shrink(tokens.clone(), |_, tie| tie.contrast.site == site).and_then(
            |(own, tie)| {
                let wanted = tie.1;
                self.shrink(own, |parser, tie| meeting(parser, tie) == wanted)
            },
        );
        let mut cause = kind;
        if let Some((tokens, (contrast, _))) = simplest {
            cause = *self.causes.entry(contrast.kind).or_insert(contrast.kind);
            if self.wants(cause, contrast.site, self.phrases.cost_of_tokens(&tokens)) {
                self.record(&tokens, (cause, contrast.site), method);
            }
        }
        self.causes.insert(kind, cause);
        cause
    }

    fn record(&mut self, tokens: &Tokens, (cause, site): (SiteId, SiteId), method: Method) {
        let Some((shrunk, _)) = self.shrink(tokens.clone(), |_, tie| tie.contrast.site == site)
        else {
            return;
        };
        // Shrinking can bring tokens together that the lexer then reads as one.
        let mut written =
            [&shrunk, tokens].into_iter().filter_map(|it| Some((it, self.write(it, site)?)));
        let (tokens, shown) =
            written.next().map_or((&shrunk, None), |(it, shown)| (it, Some(shown)));
        let Some(mut sample) = self.sample(tokens, site, shown, method) else { return };
        let sites = self.samples.entry(cause).or_default();
        match sites.get_mut(&site) {
            Some(known) if known.grade() <= sample.grade() => known.attempts += 1,
            known => {
                sample.attempts += known.map_or(0, |known| known.attempts);
                sites.insert(site, sample);
            }
        }
    }

    fn sample(
        &mut self,
        tokens: &Tokens,
        id: SiteId,
        shown: Option<(String, Alarm)>,
        method: Method,
    ) -> Option<Sample> {
        let (root, ties) = ties_of(&mut self.parser, tokens)?;
        let tie = ties.into_iter().find(|tie| tie.contrast.site == id)?;
        let readings = self.parser.readings(root);
        let rule = |side: usize| self.parser.forest.alt(tie.alts[side]).rule;
        let order = if rule(0) <= rule(1) { [0, 1] } else { [1, 0] };
        let sentence = Sentence { start: START, tokens: tokens.clone() };
        let witness =
            Witness::of(sentence, order.map(|side| readings.derivation(&tie, side)), method);
        let (lhs, pair) =
            (self.language.syntax.production(rule(0)).lhs, RulePair::new(rule(0), rule(1)));
        let parting =
            |(ruling, moves)| Parting { cell: self.parser.tables.rulings().cell(ruling), moves };
        Some(Sample {
            tokens: tokens.clone(),
            site: Site::unhandled(id, lhs, pair, shown.is_some().then_some(witness)),
            shown,
            trees: readings.whole_trees(&tie),
            productions: [0, 1].map(|side| readings.productions(tie.alts[side]).collect()),
            parting: readings.parting(&tie).map(parting),
            contrast: tie.contrast,
            cost: self.phrases.cost_of_tokens(tokens),
            attempts: 1,
        })
    }

    /// A text for some tokens that raises the alarm of a site.
    fn write(&mut self, tokens: &Tokens, site: SiteId) -> Option<(String, Alarm)> {
        self.texts(tokens).into_iter().find_map(|text| {
            let (root, _) = self.parser.parse_text(&text).ok()??;
            let (alarms, _) = self.language.alarms(&mut self.parser, root, usize::MAX).ok()?;
            Some((text, alarms.into_iter().find(|alarm| alarm.site == site)?))
        })
    }

    /// A sentence through one of the cheapest forks of a rivalry, with a text if one parses.
    pub(super) fn example(&mut self, routes: &mut Routes, rivalry: &Rivalry) -> Option<Example> {
        let mut forks: Vec<_> = rivalry.forks.iter().collect();
        forks.sort_by_key(|fork| routes.cost(fork));
        let mut unwritten = None;
        for fork in forks.into_iter().take(MOST_ATTEMPTS) {
            for (tokens, before) in routes.through(&mut self.parser.tables, fork) {
                let text = self.texts(&tokens).into_iter().find_map(|text| {
                    let (root, _) = self.parser.parse_text(&text).ok()??;
                    let read = self.parser.readings(root).tokens();
                    let place = read.get(before).map_or(text.len()..text.len(), |it| it.1.clone());
                    read.iter().map(|it| it.0).eq(tokens.iter().copied()).then_some((text, place))
                });
                if text.is_some() {
                    return Some(Example { text, ..Example::of(tokens) });
                }
                unwritten.get_or_insert(tokens);
            }
        }
        unwritten.map(Example::of)
    }

    /// The texts that may stand for some tokens. Only the last may be an external scanner's.
    fn texts(&self, tokens: &Tokens) -> Vec<String> {
        let is_writable = self.speller.unwritable(tokens).is_none_or(|at| at + 1 == tokens.len());
        let styles = 0..if is_writable { STYLES } else { 0 };
        let texts = styles.map(|style| self.speller.write(tokens, style));
        indexmap::IndexSet::<_>::from_iter(texts).into_iter().collect()
    }

    /// Makes a sentence cheaper, for as long as it keeps a wanted tie, and gives that tie.
    fn shrink(
        &mut self,
        tokens: Tokens,
        is_wanted: impl Fn(&Parser, &Tie) -> bool,
    ) -> Option<(Tokens, (Contrast, Meeting))> {
        let (mut pending, mut tried, mut best) = (vec![tokens], HashSet::new(), None);
        while let Some(tokens) = pending.pop().filter(|_| tried.len() < MOST_SIMPLIFICATIONS) {
            let parsed = tried.insert(tokens.clone()).then(|| ties_of(&mut self.parser, &tokens));
            let Some((root, ties)) = parsed.flatten() else { continue };
            let Some(tie) = ties.into_iter().find(|tie| is_wanted(&self.parser, tie)) else {
                continue;
            };
            let cost = self.phrases.cost_of_tokens(&tokens);
            pending = self.simplifications(&tokens, root);
            pending.retain(|it| self.phrases.cost_of_tokens(it) < cost);
            pending.sort_by_cached_key(|it| std::cmp::Reverse(self.phrases.cost_of_tokens(it)));
            let meeting = meeting(&self.parser, &tie);
            best = Some((tokens, (tie.contrast, meeting)));
        }
        self.unpaid += SENTENCE * tried.len() as u64;
        best
    }

    fn simplifications(&self, tokens: &Tokens, root: NodeId) -> Vec<Tokens> {
        let (all, mut simpler) = (corpus::phrases(&self.parser.forest, root), Vec::new());
        for (position, (id, range)) in all.iter().enumerate() {
            let mut cheapest = Vec::new();
            self.phrases.push_cheapest(Symbol::Nonterminal(*id), &mut cheapest);
            simpler.extend([&cheapest[..], &[]].map(|it| replaced(tokens, range.clone(), it)));
            simpler.extend(self.phrases.in_context(*id, &tokens[range.clone()]));
            for (inner, within) in &all[position..] {
                let is_inside = range.start <= within.start && within.end <= range.end;
                if is_inside && within != range && self.phrases.includes(*id, *inner) {
                    simpler.push(replaced(tokens, range.clone(), &tokens[within.clone()]));
                }
            }
        }
        simpler.extend((0..tokens.len()).map(|at| replaced(tokens, at..at + 1, &[])));
        simpler
    }
}

impl Sample {
    /// Less is better.
    pub(super) fn grade(&self) -> (bool, u32) {
        (self.shown.is_none(), self.cost)
    }
}

/// The root and the ties of a sentence. One that takes too long counts as none.
pub(super) fn ties_of(parser: &mut Parser, tokens: &[TokenKind]) -> Option<(NodeId, Vec<Tie>)> {
    let root = parser.parse(Input::Tokens(tokens)).ok()??;
    Some((root, parser.ties(root).ok()?))
}

/// The nonterminal at which two readings meet, and the only child of each, if it has but one.
type Meeting = (Symbol, [Option<Symbol>; 2]);

fn meeting(parser: &Parser, tie: &Tie) -> Meeting {
    let forest = &parser.forest;
    let mut children = [0, 1].map(|side| match forest.children(tie.alts[side]) {
        [only] => Some(forest.node(*only).symbol),
        _ => None,
    });
    children.sort_unstable();
    (forest.node(tie.node).symbol, children)
}
