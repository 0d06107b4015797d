//! The plain results of the papers' tests, for `--method` and `--compare`.

use onetree_checker::trial::Trial;
use onetree_checker::{Cutoff, Method, Precision};
use onetree_generator::diagnostic::counted;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Item;
use onetree_runtime::{RuleId, Symbol};
use rayon::prelude::*;
use serde_json::{Value, json};

use crate::Language;
use crate::check::Allowance;
use crate::formats::text::{Detail, list};
use crate::render;

/// The tests, from weak to strong where the papers order them.
pub(super) const TESTS: [Method; 5] = [
    Method::Lr,
    Method::LrRegular,
    Method::RegularUnambiguity,
    Method::Noncanonical,
    Method::HorizontalVertical,
];

/// The precisions that a comparison adds for the NU test.
const FINER: [Precision; 3] = [Precision::Item(1), Precision::Item(2), Precision::Prefix(2)];

const MOST_PAIRS: usize = 200;

pub(super) enum Trials {
    Single(Run),
    Compared(Vec<Run>),
}

pub(super) struct Run {
    method: Method,
    /// The horizontal and vertical test has none.
    precision: Option<Precision>,
    trial: Trial,
}

impl Trials {
    /// Runs a method on half of the budget, if it is a test.
    pub(super) fn single(
        language: &Language,
        test: (Method, Precision),
        budget: &mut Allowance,
    ) -> Option<Self> {
        TESTS
            .contains(&test.0)
            .then(|| Run::new(language, test, budget.take(1, 2)))?
            .map(Self::Single)
    }

    pub(super) fn compare(language: &Language, mut budget: Allowance) -> Self {
        let tests = Precision::ALL.iter().flat_map(|&precision| TESTS.map(|it| (it, precision)));
        let tests = tests.filter(|&(it, on)| has_items(it) || on == Precision::Lr0);
        let tests: Vec<_> = tests.chain(FINER.map(|on| (Method::Noncanonical, on))).collect();
        let shares: Vec<_> = (1..=tests.len() as u64).rev().map(|of| budget.take(1, of)).collect();
        let runs = tests.into_par_iter().zip(shares);
        Self::Compared(runs.filter_map(|(test, share)| Run::new(language, test, share)).collect())
    }

    pub(super) fn text(&self, grammar: &Grammar, detail: Detail) -> String {
        match self {
            Self::Single(run) => run.text(grammar, detail) + "\n",
            Self::Compared(runs) => table(runs),
        }
    }

    /// What ended each test that did not finish.
    pub(super) fn cutoffs(&self) -> impl Iterator<Item = Cutoff> {
        let runs = match self {
            Self::Single(run) => std::slice::from_ref(run),
            Self::Compared(runs) => runs,
        };
        runs.iter().filter_map(|run| run.trial.cutoff)
    }

    pub(super) fn add_to(&self, report: &mut Value, grammar: &Grammar) {
        match self {
            Self::Single(run) => {
                report["test"] = run.json();
                report["pairs"] = run.pairs(grammar);
            }
            Self::Compared(runs) => report["comparison"] = runs.iter().map(Run::json).collect(),
        }
    }
}

fn has_items(method: Method) -> bool {
    method != Method::HorizontalVertical
}

impl Run {
    fn new(language: &Language, test: (Method, Precision), budget: Allowance) -> Option<Self> {
        let (Language { grammar, automaton, .. }, (method, precision)) = (language, test);
        let mut trial = Trial::default();
        // Merely preparing a test takes a while on a large grammar.
        if budget.is_late() {
            trial.cutoff = Some(Cutoff::Clock);
        } else {
            trial = Trial::run(grammar, automaton, method, precision, &budget.settings())?;
        }
        Some(Self { method, precision: has_items(method).then_some(precision), trial })
    }

    fn pair_count(&self) -> usize {
        self.trial.item_pairs.len() + self.trial.rule_pairs.len()
    }

    fn text(&self, grammar: &Grammar, detail: Detail) -> String {
        let test = self.method.title_with(self.precision);
        if let Some(nonterminal) = self.trial.left_recursive {
            let name = render::escaped(grammar.label(Symbol::Nonterminal(nonterminal)));
            return format!(
                "{test} does not pass: `{name}` is left recursive, so they are infinite\n"
            );
        }
        let pairs = counted(self.pair_count(), "pair") + " that may be ambiguous";
        let heading = match (self.pair_count(), self.trial.cutoff.is_some()) {
            (0, false) => format!("{test} passes: the grammar is unambiguous"),
            (0, true) => format!("{test} ran out of budget"),
            (_, false) => format!("{test} does not pass, and leaves {pairs}:"),
            (_, true) => format!("{test} ran out of budget, after finding {pairs}:"),
        };
        let items = self.trial.item_pairs.iter().map(|it| it.map(|it| render::item(grammar, it)));
        let rules =
            self.trial.rule_pairs.iter().map(|it| it.rules().map(|it| grammar.rule_text(it)));
        let lines = items.chain(rules).map(|[one, other]| format!("([{one}], [{other}])"));
        list(&heading, lines.collect(), MOST_PAIRS, detail)
    }

    fn json(&self) -> Value {
        json!({
            "method": self.method.name(),
            "precision": self.precision.map(Precision::name),
            "passed": self.trial.passed(),
            "ran_out": self.trial.cutoff.is_some(),
            "pair_count": self.pair_count(),
            "left_recursive": self.trial.left_recursive.is_some(),
        })
    }

    fn pairs(&self, grammar: &Grammar) -> Value {
        let item = |item: Item| json!({"rule": item.rule.index(), "dot": item.dot, "text": render::item(grammar, item)});
        let rule = |rule: RuleId| json!({"rule": rule.index(), "text": grammar.rule_text(rule)});
        let items = self.trial.item_pairs.iter().map(|pair| pair.map(item));
        let rules = self.trial.rule_pairs.iter().map(|pair| pair.rules().map(rule));
        items.chain(rules).map(Vec::from).collect()
    }

    fn cell(&self) -> String {
        match (self.pair_count(), self.trial.cutoff.is_some()) {
            _ if self.trial.left_recursive.is_some() => "-".to_owned(),
            (0, false) => "pass".to_owned(),
            (0, true) => "?".to_owned(),
            (count, false) => count.to_string(),
            (count, true) => format!("{count}+"),
        }
    }
}

/// A row for each test, and a column for each precision.
fn table(runs: &[Run]) -> String {
    let row = |name: &str, cells: Vec<String>| {
        cells.iter().fold(format!("{name:<38}"), |row, cell| format!("{row}{cell:>9}")) + "\n"
    };
    let mut text = row("", Precision::ALL.iter().chain(&FINER).map(|it| it.title()).collect());
    for method in TESTS {
        let cells = runs.iter().filter(|run| run.method == method).map(Run::cell);
        text += &row(
            &format!("{} ({})", &method.title()["the ".len()..], method.name()),
            cells.collect(),
        );
    }
    text += "A number counts the pairs that a test leaves; `hv` uses no items.";
    if runs.iter().any(|run| run.trial.left_recursive.is_some()) {
        text += " `-`: left recursion.";
    }
    if runs.iter().any(|run| run.trial.cutoff.is_some()) {
        text += " `+` and `?`: the budget ran out.";
    }
    text + "\n\n"
}
