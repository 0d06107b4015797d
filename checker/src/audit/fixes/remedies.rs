//! The remedies for one cause, tried in the order in which a grammar's writer would like them.

use std::cmp::Ordering;

use hashbrown::HashSet;
use onetree_generator::grammar::{Action, Rule};
use onetree_generator::lr::Move;
use onetree_runtime::{Handling, Merge, RuleId, Span};

use super::choice::{Choice, Example, Reason};
use super::conventions::Binding;
use super::draft::Loss;
use super::plan::{Plan, Want, stands_alone};
use super::precedence::{self, Contest, Operators};
use super::trial::Trial;
use super::{Mender, Remedy, Side, ranks, spelling, weights};
use crate::audit::causes::shared_operand;
use crate::audit::{Declaration, Difference, Root};
use crate::tuning::fixes::{
    CHECK_FOR_TIES, FEW_RANKS, SOME_RANKS, WEIGHTS_CHECKED, WEIGHTS_TRIED, WITNESSES_STRETCHED,
};
use crate::util::meter::{Exhausted, Meter};
use crate::{Effort, Settings, Status, Target, analyse};

const BUILT_IN: [Merge; 2] = [Merge::LongestFirst, Merge::LongestLast];

/// A plan for a cause.
pub(super) struct Cure {
    pub(super) plan: Plan,
    pub(super) remedy: Remedy,
    pub(super) reason: Reason,
    /// The reading of the first example that it keeps, if it keeps only one.
    pub(super) keeps: Option<usize>,
    /// The sites, of any cause, whose witnesses it is known to settle.
    pub(super) settles: Vec<usize>,
}

/// A cure by `%dprec` and `%merge` alone.
struct Ranking {
    cure: Cure,
    /// On how many rules it acts, if it keeps every wanted reading.
    size: Option<usize>,
}

/// The search for the cure of one cause.
pub(super) struct Remedies<'m, 'a> {
    pub(super) mender: &'m mut Mender<'a>,
    pub(super) root: Root,
    pub(super) examples: Vec<Example<'a>>,
    pub(super) strays: Vec<Declaration>,
    pub(super) choice: Choice,
    /// The reading to keep of each example.
    pub(super) wanted: Vec<usize>,
}

impl Remedies<'_, '_> {
    pub(super) fn cure(&mut self, side: Side, meter: &mut Meter) -> Option<Cure> {
        if let (Root::Repeat(pair), false) = (self.root, self.choice.reason == Reason::Contrary)
            && let Some(cure) = self.deletion(pair.rules())
        {
            return Some(cure);
        }
        let contests = self.contests();
        // Running out of steps only costs the better remedies.
        if self.choice.function.is_none()
            && let Ok(Some(cure)) = self.by_operators(&contests, meter)
        {
            return Some(cure);
        }
        let ranking = self.ranking(self.plan(), &Vec::from_iter(0..self.examples.len()));
        let is_within = |most| ranking.as_ref().and_then(|it| it.size).is_some_and(|it| it <= most);
        let is_plain = is_within(FEW_RANKS)
            && self.choice.reason != Reason::Longest
            && ranking.as_ref().is_some_and(|it| it.cure.remedy == Remedy::Ranks);
        if self.choice.function.is_none() && !is_plain {
            if let Ok(Some(cure)) = self.in_the_tables(&contests, meter) {
                return Some(cure);
            }
            if side != Side::LikelyInTables
                && !is_within(FEW_RANKS)
                && let Ok(Some(cure)) = self.by_weight(is_within(SOME_RANKS), meter)
            {
                return Some(cure);
            }
        }
        if side == Side::LikelyInTables {
            self.mender.beyond_tables.insert(self.root);
            return None;
        }
        ranking.map(|ranking| ranking.cure)
    }

    /// The plan so far, without this cause's misplaced declarations.
    fn plan(&self) -> Plan {
        let mut plan = self.mender.plan.clone();
        let strays = self.strays.iter().map(|stray| (stray.rule, stray.directive));
        plan.discard(self.mender.patient.grammar, strays);
        plan
    }

    /// Takes out the later of two alternatives, if nothing but its place tells it from the other.
    fn deletion(&self, [first, second]: [RuleId; 2]) -> Option<Cure> {
        let grammar = self.mender.patient.grammar;
        let text = |span: Span| &grammar.source()[span.range()];
        let code = |rule: &Rule| {
            let words = |action: &Action| Vec::from_iter(text(action.span).split_whitespace());
            [&rule.action, &rule.predicate].map(|code| code.as_ref().map(words))
        };
        let marks = |rule: &Rule| {
            (rule.precedence_token, rule.declarations, rule.weight, rule.not_before.clone())
        };
        let (kept, gone) = (grammar.rule(first), grammar.rule(second));
        let has_comment = ["/*", "//"]
            .iter()
            .any(|start| gone.extent.map(text).is_none_or(|it| it.contains(start)));
        // What is inlined has actions and values of its own.
        let is_plain = kept.inlined.is_empty() && gone.inlined.is_empty();
        let has_same_parts = is_plain || text(kept.span) == text(gone.span);
        let is_same = has_same_parts
            && marks(kept) == marks(gone)
            && [code(kept), [None, None]].contains(&code(gone));
        if has_comment || !is_same || kept.predicate.is_some() != gone.predicate.is_some() {
            return None;
        }
        let mut plan = self.mender.plan.clone();
        plan.deleted.insert(second);
        let (remedy, reason) = (Remedy::Delete(second), Reason::Repeat);
        Some(Cure { plan, remedy, reason, keeps: Some(0), settles: vec![self.examples[0].index] })
    }

    /// The grammar's contests that are of this cause.
    fn contests(&self) -> Vec<Contest> {
        let grammar = self.mender.patient.grammar;
        let used = self
            .examples
            .iter()
            .flat_map(|example| Vec::from_iter(Difference::of(example.witness).rules()));
        let used: HashSet<_> = used.collect();
        let is_own = |contest: &&Contest| match self.root {
            Root::Operators(operand) => {
                shared_operand(grammar, contest.rule, contest.item) == Some(operand)
                    && [contest.rule, contest.item.rule].iter().all(|rule| used.contains(rule))
            }
            Root::Ending(rule, rival) => {
                (rule, rival) == (contest.rule, grammar.rule(contest.item.rule).lhs)
                    && used.contains(&contest.item.rule)
            }
            _ => false,
        };
        match self.root {
            Root::Operators(_) | Root::Ending(..) => {
                self.mender.contests().iter().filter(is_own).copied().collect()
            }
            _ => Vec::new(),
        }
    }

    /// Lines of precedence. Even if they fail their trial, they say which readings are wanted.
    fn by_operators(
        &mut self,
        contests: &[Contest],
        meter: &mut Meter,
    ) -> Result<Option<Cure>, Exhausted> {
        let Root::Operators(operand) = self.root else { return Ok(None) };
        let grammar = self.mender.patient.grammar;
        let contest = |example: &Example| {
            let (rule, item) = example.parting.contest()?;
            Some(Contest { rule, token: example.parting.token, item })
        };
        let reversed =
            contest(&self.examples[0]).filter(|_| self.choice.reason == Reason::Contrary);
        let operators =
            Operators { grammar, conventions: &self.mender.conventions, operand, reversed };
        let plan = operators.plan(contests, self.plan());
        for (example, wanted) in self.examples.iter().zip(&mut self.wanted) {
            let ruled = contest(example).filter(|it| !operators.has_foreign_level(it.rule));
            let made = ruled.and_then(|it| plan.ruling(grammar, it.rule, it.token));
            *wanted =
                example.parting.moves.iter().position(|&it| Some(it) == made).unwrap_or(*wanted);
        }
        let only_joins = plan.ladder.rungs().len() == self.mender.plan.ladder.rungs().len();
        if only_joins && reversed.is_none() && !grammar.settings().precedence_lines.is_empty() {
            self.choice.reason = Reason::Precedence;
        }
        let is_clause = |it: Contest| operators.of_rule(it.rule) == Binding::Clause;
        if self.choice.reason == Reason::Operators
            && contest(&self.examples[0]).is_some_and(is_clause)
        {
            self.choice.reason = Reason::Longest;
        }
        // A token's new level also acts on the operators of other nonterminals.
        let all = self.mender.contests().iter();
        let meant = all.filter(|it| shared_operand(grammar, it.rule, it.item).is_some());
        let meant = meant.copied().collect();
        self.tried(plan, Remedy::Precedence, meant, meter)
    }

    /// `%not-before`, or for Bison the same by precedence.
    fn in_the_tables(
        &mut self,
        contests: &[Contest],
        meter: &mut Meter,
    ) -> Result<Option<Cure>, Exhausted> {
        let patient = self.mender.patient;
        let moves =
            self.examples.iter().zip(&self.wanted).map(|(it, &side)| it.parting.moves[side]);
        let shifts = moves.filter(|&made| made == Move::Shift).count();
        let end = if shifts == 0 { Ordering::Greater } else { Ordering::Less };
        let attempt = match patient.target {
            _ if contests.is_empty() || ![0, self.examples.len()].contains(&shifts) => None,
            Target::Bison => {
                let contests = (contests, self.mender.contests());
                let plan = precedence::rank_rules(patient.grammar, contests, end, self.plan());
                Some((plan, Remedy::Precedence))
            }
            _ if shifts == 0 => None,
            _ => precedence::forbid(patient.grammar, contests, self.plan())
                .map(|plan| (plan, Remedy::NotBefore)),
        };
        let Some((plan, remedy)) = attempt else { return Ok(None) };
        self.tried(plan, remedy, contests.to_vec(), meter)
    }

    fn tried(
        &mut self,
        plan: Plan,
        remedy: Remedy,
        meant: Vec<Contest>,
        meter: &mut Meter,
    ) -> Result<Option<Cure>, Exhausted> {
        if self.choice.reason != Reason::Contrary && self.mender.beyond_tables.contains(&self.root)
        {
            return Ok(None);
        }
        let meant: HashSet<_> = meant.iter().map(|it| (it.rule, it.token)).collect();
        let is_meant = |(rule, token, _): Loss| meant.contains(&(rule, token));
        let passed = self.mender.try_plan(plan, is_meant, meter)?;
        Ok(passed.and_then(|(plan, trial)| self.completed(plan, remedy, &trial)))
    }

    /// The cure by a plan that did no harm, if it settles most examples. Ranks do the rest.
    fn completed(&self, mut plan: Plan, remedy: Remedy, trial: &Trial) -> Option<Cure> {
        let patient = self.mender.patient;
        let is_settled = |site: usize| {
            trial.survivors[site].as_ref().is_some_and(|left| !left.show(&patient.sites[site]))
        };
        let kept = |example: &Example| {
            let left = trial.survivors[example.index].as_ref()?;
            let [one, other] = example.witness.readings.each_ref().map(|reading| left.has(reading));
            (one != other).then_some(usize::from(other))
        };
        let positions = 0..self.examples.len();
        let is_wrong =
            |&at: &usize| kept(&self.examples[at]).is_some_and(|it| it != self.wanted[at]);
        let rest =
            Vec::from_iter(positions.clone().filter(|&at| !is_settled(self.examples[at].index)));
        // A witness may hold several overlaps, so that its parting is not the one that counts.
        let faults = rest.len() + positions.filter(is_wrong).count();
        if 4 * faults > self.examples.len() || is_wrong(&0) {
            return None;
        }
        // Both readings of a masked site lose to a third.
        let is_shown = self.examples[0].site.status == Status::Proven;
        plan.expectations = trial.draft.expectations(patient.tables());
        let mut settles = Vec::from_iter((0..patient.sites.len()).filter(|&site| is_settled(site)));
        if let Some(Ranking { cure, .. }) = self.ranking(plan.clone(), &rest) {
            plan = cure.plan;
            settles.extend(cure.settles);
        }
        Some(Cure {
            plan,
            remedy,
            reason: self.choice.reason,
            keeps: kept(&self.examples[0]).or(is_shown.then_some(self.wanted[0])),
            settles,
        })
    }

    /// One `%weight`. If it `must_not_tie`, a check has to rule out every tie at the cause's sites.
    fn by_weight(
        &mut self,
        must_not_tie: bool,
        meter: &mut Meter,
    ) -> Result<Option<Cure>, Exhausted> {
        let patient = self.mender.patient;
        if patient.target == Target::Bison {
            return Ok(None);
        }
        let candidates =
            weights::candidates(patient.grammar, &self.examples, &self.wanted, &self.strays);
        let is_safe = |&(rule, _): &(RuleId, i32)| {
            let holders = weights::holders(patient.grammar, [rule]);
            self.mender.protected().all(|site| !weights::is_reached(site, &holders))
        };
        let candidates: Vec<_> =
            candidates.into_iter().filter(is_safe).take(WEIGHTS_TRIED).collect();
        let stretched = self.examples.iter().take(WITNESSES_STRETCHED).flat_map(weights::stretched);
        let stretched: Vec<_> = stretched.collect();

        let mut passed = Vec::new();
        for (rule, weight) in candidates {
            let mut plan = self.plan();
            *plan.weights.entry(rule).or_default() += weight;
            let Ok(tried) = self.mender.try_plan(plan, |_| false, meter) else { break };
            if let Some((plan, mut trial)) = tried
                && let Ok(alarms) = trial.alarms(&stretched, meter)
                && let Some(cure) = self.completed(plan, Remedy::Weight, &trial)
            {
                passed.push((alarms, cure, trial));
            }
        }
        passed.sort_by_key(|(alarms, cure, _)| (cure.plan.wants.len(), *alarms));
        let needs_check = must_not_tie || passed.len() > 1;
        let mut checked = passed.iter().take(if needs_check { WEIGHTS_CHECKED } else { 0 });
        let untied = checked.position(|(.., trial)| self.rules_out_ties(trial, meter));
        let best = untied.or((!must_not_tie && !passed.is_empty()).then_some(0));
        Ok(best.map(|position| passed.swap_remove(position).1))
    }

    fn rules_out_ties(&self, trial: &Trial, meter: &mut Meter) -> bool {
        let (grammar, automaton) = (&trial.draft.grammar, &trial.draft.automaton);
        let steps = CHECK_FOR_TIES.0 + CHECK_FOR_TIES.1 * automaton.states().len() as u64;
        let steps = steps.min(meter.left() / 2);
        let settings = Settings {
            deadline: self.mender.deadline,
            cancel: meter.cancel(),
            ..Settings::new(Effort::Work(steps))
        };
        let own: HashSet<_> = self.examples.iter().map(|example| example.site.id).collect();
        meter.spend(steps as usize).is_ok()
            && analyse(grammar, automaton, &settings).is_ok_and(|analysis| {
                analysis
                    .sites
                    .iter()
                    .all(|site| site.handled_by.is_some() || !own.contains(&site.id))
            })
    }

    /// Adds to a plan the ranks and merge functions that decide the examples at some positions.
    fn ranking(&self, mut plan: Plan, positions: &[usize]) -> Option<Ranking> {
        let (patient, grammar) = (self.mender.patient, self.mender.patient.grammar);
        let weighed = self.mender.weighed(&plan);
        for &position in positions {
            let (example, wanted) = (&self.examples[position], self.wanted[position]);
            let rules = example.site.rules();
            if !rules.iter().all(|&rule| stands_alone(grammar, rule)) {
                continue;
            }
            // A rank would overrule the weights, and cannot tell `a - b + c` from `a + b - c`.
            let needs_function = rules[0] == rules[1]
                || weights::is_reached(example.site, &weighed)
                || self.are_alike(rules);
            let built_in = || {
                let difference = Difference::of(example.witness);
                let keeping =
                    BUILT_IN.into_iter().find(|&it| difference.kept_by(it) == Some(wanted));
                keeping.unwrap_or(Merge::LongestFirst)
            };
            let merge = self.choice.function.or_else(|| needs_function.then(built_in));
            let merge =
                merge.filter(|it| patient.target != Target::Bison || !BUILT_IN.contains(it));
            plan.wants.push(Want { rules: [rules[wanted], rules[1 - wanted]], merge });
        }
        ranks::solve(grammar, patient.sites, &mut plan)?;

        let declared = |rules: [RuleId; 2]| rules.map(|rule| plan.declared(grammar, rule));
        let handling = |rules| declared(rules)[0].against(declared(rules)[1]);
        let is_overruled = |site: &crate::Site| {
            site.handled_by != Some(Handling::Dprec)
                && handling(site.rules()) == Some(Handling::Dprec)
        };
        if self.mender.protected().any(is_overruled) {
            return None;
        }
        let examples = positions.iter().map(|&at| (&self.examples[at], self.wanted[at]));
        let examples: Vec<_> =
            examples.filter(|(it, _)| handling(it.site.rules()).is_some()).collect();
        let function = |example: &Example| {
            let [one, other] = declared(example.site.rules());
            one.merge.filter(|_| one.dprec == other.dprec)
        };
        let kept = |example: &Example| match function(example) {
            Some(function) => Difference::of(example.witness).kept_by(function),
            None => {
                let [one, other] = declared(example.site.rules());
                Some(usize::from(one.dprec < other.dprec))
            }
        };
        let &(lead, wanted) = examples.first()?;
        let is_exact = examples.len() == positions.len()
            && examples.iter().all(|&(it, wanted)| kept(it) == Some(wanted));
        let rules: HashSet<_> = examples.iter().flat_map(|(it, _)| it.site.rules()).collect();
        let named = |merge| Remedy::Merge(spelling::merge_name(grammar, merge).to_owned());
        let is_as_wanted = kept(lead) == Some(wanted) && self.choice.function.is_none();
        let is_by_function = self.choice.function.is_some() && function(lead).is_some();
        let cure = Cure {
            remedy: function(lead).map_or(Remedy::Ranks, named),
            reason: if is_as_wanted || is_by_function {
                self.choice.reason
            } else {
                Reason::Default
            },
            keeps: kept(lead).filter(|_| lead.index == self.examples[0].index),
            settles: examples.iter().map(|(example, _)| example.index).collect(),
            plan,
        };
        Some(Ranking { cure, size: is_exact.then_some(rules.len()) })
    }

    /// Whether two rules are binary operators that convention puts on one level.
    fn are_alike(&self, rules: [RuleId; 2]) -> bool {
        let Root::Operators(operand) = self.root else { return false };
        let (grammar, conventions) = (self.mender.patient.grammar, &self.mender.conventions);
        Operators { grammar, conventions, operand, reversed: None }.are_alike(rules)
    }
}
