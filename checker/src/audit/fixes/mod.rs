//! The edits that settle a cause, and keep the tree that the author is likely to want.
//!
//! [`choice`] says which reading to keep, and [`remedies`] tries the ways to keep it. Each adds to
//! a [`plan`], which [`spelling`] turns into edits. `%dprec` and `%merge` are worked out exactly,
//! by [`ranks`]; a plan that changes the tables or the weights must pass a [`trial`].

mod choice;
mod conventions;
mod draft;
mod history;
mod ladder;
mod plan;
mod precedence;
mod ranks;
mod remedies;
mod spelling;
mod trial;
mod weights;

use std::cell::OnceCell;
use std::cmp::{Ordering, Reverse};
use std::time::Instant;

use fixedbitset::FixedBitSet;
use hashbrown::HashSet;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Move};
use onetree_runtime::{Declarations, Merge, RuleId, SiteId, Span};

use self::choice::{Choice, Example, Intent};
pub use self::choice::{Ground, Reason};
use self::conventions::Conventions;
pub use self::conventions::Fixity;
use self::draft::Loss;
pub use self::history::History;
use self::ladder::Ladder;
use self::plan::Plan;
use self::precedence::Contest;
use self::remedies::{Cure, Remedies};
use self::spelling::Spelling;
pub use self::spelling::edited;
use self::trial::Trial;
use super::declarations::distinct;
use super::{Cause, Declaration, Directive, Finding, Problem, Root};
use crate::tuning::fixes::MOST_READ_FOR_OFFERS;
use crate::util::meter::{Exhausted, Meter};
use crate::witness::derivation::Yields;
use crate::{Cutoff, Settings, Site, Status, Target};

/// A change to the grammar's text that settles a cause.
#[derive(Clone, Debug)]
pub struct Fix {
    /// How it decides between the readings.
    pub remedy: Remedy,
    /// Why it decides that way.
    pub reason: Reason,
    /// Which reading of the example it keeps, if it keeps only one.
    pub keeps: Option<usize>,
    /// The site whose witness is the example.
    pub example: usize,
    /// How many of the cause's sites it settles.
    pub sites: usize,
    /// The lines that gain something, as they would then read, without their actions.
    pub lines: Vec<String>,
    /// The changes, in the order of the text. They include those of the fixes that are adopted.
    pub edits: Vec<Edit>,
    /// Whether Bison knows all that it writes.
    pub suits_bison: bool,
    cause: Option<(SiteId, Choice)>,
    plan: Plan,
    settles: Vec<usize>,
}

impl Fix {
    /// A fix that a front end has worked out in its own terms. No [`Mender`] can adopt it.
    pub fn foreign(reason: Reason, keeps: usize, lines: Vec<String>, edits: Vec<Edit>) -> Self {
        let (example, cause, plan, settles) = Default::default();
        let (remedy, keeps, sites, suits_bison) = (Remedy::Precedence, Some(keeps), 1, true);
        Self {
            remedy,
            reason,
            keeps,
            example,
            sites,
            lines,
            edits,
            suits_bison,
            cause,
            plan,
            settles,
        }
    }
}

/// How a [`Fix`] decides between readings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// It takes out a repeated alternative.
    Delete(RuleId),
    /// Lines of precedence, and `%prec`.
    Precedence,
    /// `%not-before`.
    NotBefore,
    /// `%weight`.
    Weight,
    /// `%dprec`.
    Ranks,
    /// The merge function of this name.
    Merge(String),
}

/// Text to put in the place of other text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// What to replace; empty for an insertion.
    pub span: Span,
    /// What to write there; empty for a removal.
    pub text: String,
}

/// Which of a cause's two readings to keep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The one that the author is likely to want.
    Likely,
    /// The same, but only by a remedy that removes conflicts, and so may settle other causes.
    LikelyInTables,
    /// The other.
    Contrary,
}

/// A grammar that has been checked.
#[derive(Clone, Copy, Debug)]
pub struct Patient<'a> {
    /// The grammar.
    pub grammar: &'a Grammar,
    /// Its tables.
    pub automaton: &'a Automaton,
    /// Its sites.
    pub sites: &'a [Site],
    /// The findings that its causes point into.
    pub findings: &'a [Finding],
    /// The parser that a fix must suit.
    pub target: Target,
}

impl<'a> Patient<'a> {
    fn tables(self) -> (&'a Grammar, &'a Automaton) {
        (self.grammar, self.automaton)
    }
}

/// Works out fixes for one grammar, each on top of those that are adopted.
#[derive(Debug)]
pub struct Mender<'a> {
    patient: Patient<'a>,
    history: History,
    intent: Intent<'a>,
    conventions: Conventions<'a>,
    contests: OnceCell<Vec<Contest>>,
    plan: Plan,
    /// That of `plan`, once it has been needed.
    trial: Option<Trial>,
    settled: HashSet<usize>,
    /// The causes whose likely reading cannot be kept by the tables.
    beyond_tables: HashSet<Root>,
    meter: Meter,
    deadline: Option<Instant>,
}

impl<'a> Mender<'a> {
    /// All its trials share the budget of `settings`. Without any, it still has ranks.
    pub fn new(patient: Patient<'a>, history: History, settings: &Settings) -> Self {
        let conventions = Conventions::new(patient.grammar);
        Self {
            patient,
            intent: Intent::new(patient.grammar, patient.sites, &history),
            history,
            plan: Plan::new(Ladder::of(patient.grammar, &conventions)),
            conventions,
            contests: OnceCell::new(),
            trial: None,
            settled: HashSet::new(),
            beyond_tables: HashSet::new(),
            meter: Meter::of(settings),
            deadline: settings.deadline,
        }
    }

    /// The positions of some causes, in the order in which to fix them: a remedy in the tables
    /// makes others needless, and a large cause has the most to gain from a trial.
    pub fn agenda<'c>(causes: impl IntoIterator<Item = &'c Cause>) -> Vec<usize> {
        let causes = Vec::from_iter(causes);
        let mut order = Vec::from_iter(0..causes.len());
        order.sort_by_key(|&position| {
            let Cause { root, sites, .. } = causes[position];
            let stage = [matches!(root, Root::Repeat(_)), matches!(root, Root::Operators(_))];
            Reverse((stage, sites.len()))
        });
        order
    }

    /// Gives each cause a fix for each reading, where there is one. Each fix stands alone. A huge
    /// grammar gets them for its first causes only.
    pub fn offer(mut self, causes: &mut [Cause]) -> Option<Cutoff> {
        let size = self.patient.grammar.rules().len() + self.patient.findings.len();
        let offered = causes.len().min(1 + MOST_READ_FOR_OFFERS / size);
        let causes = &mut causes[..offered];
        for side in [Side::Likely, Side::Contrary] {
            for position in Self::agenda(&*causes) {
                let cause = &mut causes[position];
                let is_due = cause.fixes.len() == usize::from(side == Side::Contrary);
                let fix = is_due.then(|| self.fix(cause, side)).flatten();
                cause
                    .fixes
                    .extend(fix.filter(|fix| cause.fixes.iter().all(|it| it.differs_from(fix))));
            }
        }
        self.meter.late().then_some(Cutoff::Clock)
    }

    /// The fix for the sites of a cause that are shown, and not settled yet.
    pub fn fix(&mut self, cause: &Cause, side: Side) -> Option<Fix> {
        let Patient { sites, findings, .. } = self.patient;
        if !matches!(
            cause.root,
            Root::Repeat(_) | Root::Operators(_) | Root::Ending(..) | Root::Rivals(_)
        ) {
            return None;
        }
        // That no input was found on which weights tie is no reason for an edit, unless a
        // declaration is there already and only lacks its partner.
        let half_declared = findings.iter().filter_map(|finding| match finding.problem {
            Problem::Insufficient { site, .. } => Some(site),
            _ => None,
        });
        let half_declared: HashSet<_> = half_declared.collect();
        let weighed = self.weighed(&self.plan);
        let is_due = |&&index: &&usize| {
            let site = &sites[index];
            !self.settled.contains(&index)
                && (site.status == Status::Proven
                    || half_declared.contains(&index)
                    || !weights::is_reached(site, &weighed))
        };
        let due = cause.sites.iter().filter(is_due);
        let examples: Vec<_> = due.filter_map(|&index| Example::of(sites, index)).collect();
        let example = examples.first()?.index;
        let own: HashSet<_> = cause.sites.iter().collect();
        let misplaced = findings.iter().filter(|finding| {
            matches!(finding.problem, Problem::Misplaced { .. })
                && finding.sites().iter().any(|site| own.contains(site))
        });
        let strays: Vec<_> = misplaced.flat_map(Finding::declarations).copied().collect();

        let likely =
            self.history.choices.get(&cause.id).copied().filter(|it| it.function.is_none());
        let likely = likely.unwrap_or_else(|| self.intent.choice(cause.root, &examples, &strays));
        let choice = if side == Side::Contrary { likely.contrary() } else { likely };
        let wanted = examples.iter().map(|example| choice.reading(&example.parting)).collect();
        let mut meter = self.meter.clone();
        let mut remedies =
            Remedies { mender: self, root: cause.root, examples, strays, choice, wanted };
        let cure = meter.share(meter.left() / 4 * 3, |meter| remedies.cure(side, meter));
        self.meter = meter;

        let cure = cure?;
        let sites = distinct(cure.settles.iter().filter(|site| own.contains(site))).len();
        let remembered = !matches!(cause.root, Root::Operators(_));
        let cause = remembered.then_some((cause.id, choice));
        Some(Fix { cause, example, sites, ..self.spell(cure) })
    }

    fn spell(&self, Cure { plan, remedy, reason, keeps, settles }: Cure) -> Fix {
        let grammar = self.patient.grammar;
        let [old, new] = [&self.plan, &plan].map(|plan| Spelling { grammar, plan });
        let known: HashSet<_> = old.lines().into_iter().collect();
        let lines: Vec<_> = new.lines().into_iter().filter(|line| !known.contains(line)).collect();
        let is_built_in = |rule: &RuleId| {
            let merge = plan.declared(grammar, *rule).merge;
            !matches!(merge, None | Some(Merge::User(_)))
        };
        let suits_bison = plan.weights.is_empty()
            && plan.not_before.is_empty()
            && !plan.declarations.keys().any(is_built_in);
        let edits = new.edits();
        let (example, sites, cause) = (0, 0, None);
        Fix {
            remedy,
            reason,
            keeps,
            example,
            sites,
            lines,
            edits,
            suits_bison,
            cause,
            plan,
            settles,
        }
    }

    /// Makes a fix part of all later ones. It must be one of those made since the last.
    pub fn adopt(&mut self, fix: Fix) {
        self.history.choices.extend(fix.cause);
        self.settled.extend(fix.settles);
        (self.plan, self.trial) = (fix.plan, None);
    }

    /// Takes out declarations that never apply.
    pub fn discard(&mut self, declarations: impl IntoIterator<Item = Declaration>) {
        let mut plan = self.plan.clone();
        let strays = declarations.into_iter().map(|it| (it.rule, it.directive));
        plan.discard(self.patient.grammar, strays);
        if ranks::solve(self.patient.grammar, self.patient.sites, &mut plan).is_some() {
            (self.plan, self.trial) = (plan, None);
        }
    }

    /// For a parser of Bison's that never forks: precedence that says what it does at each conflict
    /// with a shift, and none of the declarations that it ignores.
    pub fn yacc_defaults(&mut self) -> Option<Fix> {
        let Patient { grammar, target, .. } = self.patient;
        if target != Target::Bison || super::bison::forks(grammar) {
            return None;
        }
        let mut meter = self.meter.clone();
        let mut plan = self.writing_down(&mut meter).ok().flatten().unwrap_or(self.plan.clone());
        self.meter = meter;
        let rules = (0..grammar.rules().len() + grammar.useless_rules().len()).map(RuleId::new);
        let declaring = rules.filter(|&it| plan.declared(grammar, it) != Declarations::default());
        let ignored =
            declaring.flat_map(|rule| [(rule, Directive::Dprec), (rule, Directive::Merge)]);
        let (ignored, mut bare) = (Vec::from_iter(ignored), plan.clone());
        bare.discard(grammar, ignored);
        if (Spelling { grammar, plan: &bare }).keeps_the_rules() {
            plan = bare;
        }
        let (remedy, reason) = (Remedy::Precedence, Reason::Yacc);
        let fix = self.spell(Cure { plan, remedy, reason, keeps: None, settles: Vec::new() });
        (!fix.edits.is_empty()).then_some(fix)
    }

    /// The edits of all that is adopted, and the history with which to go on.
    pub fn finish(self) -> (Vec<Edit>, History) {
        (Spelling { grammar: self.patient.grammar, plan: &self.plan }.edits(), self.history)
    }

    /// A parser that never forks shifts at every conflict, so taking away only reductions that
    /// meet a shift changes none of its moves.
    fn writing_down(&mut self, meter: &mut Meter) -> Result<Option<Plan>, Exhausted> {
        let (patient, all) = (self.patient, self.contests());
        let mut plan =
            precedence::rank_rules(patient.grammar, (all, all), Ordering::Less, self.plan.clone());
        let Some(trial) = Trial::new(patient, &plan, meter)? else { return Ok(None) };
        let Some(earlier) = self.earlier(meter)? else { return Ok(None) };
        let new = Vec::from_iter(trial.new_losses(earlier));
        plan.expectations = trial.draft.expectations(patient.tables());
        let only_shifts = new.iter().all(|&(.., removed)| removed != Move::Shift);
        Ok((only_shifts && !new.is_empty()).then_some(plan))
    }

    /// A plan with its trial, if it passes.
    fn try_plan(
        &mut self,
        mut plan: Plan,
        meant: impl Fn(Loss) -> bool,
        meter: &mut Meter,
    ) -> Result<Option<(Plan, Trial)>, Exhausted> {
        let patient = self.patient;
        if ranks::solve(patient.grammar, patient.sites, &mut plan).is_none() {
            return Ok(None);
        }
        let Some(earlier) = self.earlier(meter)? else { return Ok(None) };
        let Some(mut trial) = Trial::new(patient, &plan, meter)? else { return Ok(None) };
        Ok(trial.is_harmless(earlier, meant, meter)?.then_some((plan, trial)))
    }

    fn earlier(&mut self, meter: &mut Meter) -> Result<Option<&mut Trial>, Exhausted> {
        if self.trial.is_none() {
            self.trial = Trial::new(self.patient, &self.plan, meter)?;
        }
        Ok(self.trial.as_mut())
    }

    fn protected(&self) -> impl Iterator<Item = &'a Site> {
        self.patient.sites.iter().filter(|site| self.history.protected.contains(&site.id))
    }

    /// The rules whose trees may differ in weight under a plan.
    fn weighed(&self, plan: &Plan) -> FixedBitSet {
        let grammar = self.patient.grammar;
        weights::holders(grammar, weights::weighted(grammar).chain(plan.weights.keys().copied()))
    }

    /// Every way in which a shift meets a reduction.
    fn contests(&self) -> &[Contest] {
        self.contests.get_or_init(|| {
            let (grammar, automaton) = self.patient.tables();
            let (yields, mut contests) = (Yields::new(grammar), HashSet::new());
            for conflict in automaton.conflicts().iter().filter(|it| it.moves[0] == Move::Shift) {
                let token = conflict.token;
                for &item in &automaton.states()[conflict.state.index()].kernel {
                    let rest = &grammar.rule(item.rule).rhs[item.dot as usize..];
                    if yields.opening(rest, token).is_some() {
                        contests.extend(conflict.moves.iter().filter_map(|&made| match made {
                            Move::Reduce(rule) => Some(Contest { rule, token, item }),
                            Move::Shift => None,
                        }));
                    }
                }
            }
            distinct(contests)
        })
    }
}

impl Fix {
    /// Whether it is a real choice beside another.
    pub fn differs_from(&self, other: &Self) -> bool {
        self.keeps != other.keeps && self.edits != other.edits
    }
}
