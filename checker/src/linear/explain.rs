//! Puts a construction's conflicts in the grammar's terms, each with an input that reaches it.

use onetree_generator::Diagnostic;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Move};
use onetree_generator::pack::pack;
use onetree_runtime::{Error, Options, Parser, Policy, RuleId, Symbol, TokenKind};

use super::{Conflict, Draft, Ground, LinearParser, lost};
use crate::Sentence;
use crate::tuning::linear::{LONGEST_SHOWN, MOST_CONFLICTS, STEPS_AN_EXAMPLE};
use crate::util::meter::Meter;
use crate::witness::derivation::{self, Yields};

/// What cannot be decided.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dispute {
    /// Two moves, after which the readings come to one place in this rule.
    Rejoins([Move; 2], RuleId),
    /// A reduction that may have to wait for any number of symbols.
    Waits(RuleId),
    /// Two moves that claim the next symbol, of which one cannot wait.
    Claims([Move; 2]),
    LeftRecursion(RuleId),
    BothBegin([RuleId; 2]),
    BothEmpty([RuleId; 2]),
    /// A rule takes a token where it need not, and another rule may need that token.
    Greed {
        taker: RuleId,
        needer: RuleId,
        token: TokenKind,
    },
}

impl Dispute {
    /// Where two readings rejoin is a detail, and so is their order.
    fn is_like(self, other: Self) -> bool {
        match (self, other) {
            (Self::Rejoins([one, other], _), Self::Rejoins(moves, _)) => {
                moves == [one, other] || moves == [other, one]
            }
            _ => self == other,
        }
    }
}

/// A dispute, with the symbols that stand before and after the choice.
pub(super) struct Clash {
    pub(super) dispute: Dispute,
    /// The index of the start symbol.
    pub(super) start: usize,
    pub(super) before: Vec<Symbol>,
    pub(super) after: Vec<Symbol>,
}

struct Example {
    dispute: Dispute,
    sentence: Sentence,
    /// How many tokens stand before the choice.
    choice: usize,
    worth: Worth,
}

/// From the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Worth {
    /// The parser reads it, since it forgets contexts, though no sentence begins so.
    Stray,
    BeginsSentence,
    Lost,
}

/// One conflict for each dispute, with the best of its examples.
pub(super) fn conflicts(
    parser: LinearParser,
    ground: &Ground,
    automaton: &Automaton,
    draft: &Draft,
) -> Vec<Conflict> {
    let mut disputes = vec![];
    for clash in &draft.clashes {
        if disputes.len() < MOST_CONFLICTS && !disputes.iter().any(|&it| clash.dispute.is_like(it))
        {
            disputes.push(clash.dispute);
        }
    }
    if disputes.is_empty() {
        return vec![];
    }
    let grammar = ground.grammar;
    let options =
        Options::new().on_ambiguity(Policy::Keep).max_errors(1).max_work(STEPS_AN_EXAMPLE);
    let glr = Parser::with_options(&pack(grammar, automaton), options);
    let mut examples = Examples { ground, draft, yields: Yields::new(grammar), glr };
    let conflict = |dispute| {
        let example = examples.best(dispute);
        let dispute = example.as_ref().map_or(dispute, |example| example.dispute);
        let (mut diagnostic, rules) = describe(parser, grammar, dispute);
        let is_lost = example.as_ref().is_some_and(|example| example.worth == Worth::Lost);
        diagnostic.help.extend(example.as_ref().map(|example| example.text(grammar)));
        Conflict { diagnostic, rules, input: example.map(|example| example.sentence), is_lost }
    };
    disputes.into_iter().map(conflict).collect()
}

struct Examples<'a> {
    ground: &'a Ground<'a>,
    draft: &'a Draft,
    yields: Yields<'a>,
    glr: Parser,
}

impl Examples<'_> {
    fn best(&mut self, dispute: Dispute) -> Option<Example> {
        let wanted =
            if let Dispute::Greed { .. } = dispute { Worth::Lost } else { Worth::BeginsSentence };
        let mut best: Option<Example> = None;
        let meter = &mut Meter::new(STEPS_AN_EXAMPLE, None);
        for clash in self.draft.clashes.iter().filter(|clash| clash.dispute.is_like(dispute)) {
            let Some(example) = self.of(clash, meter) else { continue };
            if example.worth == wanted {
                return Some(example);
            }
            best = best.filter(|best| best.worth >= example.worth).or(Some(example));
            if meter.left() == 0 {
                break;
            }
        }
        best
    }

    fn of(&mut self, clash: &Clash, meter: &mut Meter) -> Option<Example> {
        let grammar = self.ground.grammar;
        let mut steps = vec![];
        self.yields.write(&clash.before, None, &mut steps)?;
        let start = grammar.starts()[clash.start].nonterminal;
        let mut sentence = Sentence { start, tokens: derivation::tokens(&steps).collect() };
        let (dispute, choice) = (clash.dispute, sentence.tokens.len());
        if let Dispute::Greed { token, .. } = dispute {
            let (known, rest) = ((grammar, &self.yields), (token, &clash.after[..]));
            let search =
                |meter: &mut _| lost::find(known, &self.draft.rows, &sentence, rest, meter);
            if let Ok(Some(sentence)) = meter.share(STEPS_AN_EXAMPLE / 4, search) {
                return Some(Example { dispute, sentence, choice, worth: Worth::Lost });
            }
            sentence.tokens.push(token);
        } else {
            // A phrase that need not be empty shows more if it is not.
            let any = self.ground.refined.all_tokens();
            for &symbol in &clash.after {
                let steps = self.yields.tree_from(symbol, Some(&any));
                sentence.tokens.extend(derivation::tokens(&steps.unwrap_or_default()));
            }
        }
        self.glr.set_start(start);
        let is_stray = self.glr.recognize(sentence.tokens.iter().copied()).is_err_and(
            |errors| matches!(&errors[0], Error::Syntax(error) if !error.is_incomplete()),
        );
        let _ = meter.spend(sentence.tokens.len() + self.glr.work() as usize);
        let worth = if is_stray { Worth::Stray } else { Worth::BeginsSentence };
        Some(Example { dispute, sentence, choice, worth })
    }
}

impl Example {
    fn text(&self, grammar: &Grammar) -> String {
        let label = |&token: &TokenKind| grammar.label(Symbol::Token(token));
        let (before, after) = self.sentence.tokens.split_at(self.choice);
        let cut = |side: &[TokenKind]| (side.len() > LONGEST_SHOWN).then_some("…");
        let mut words = Vec::from_iter(cut(before));
        words.extend(before[before.len().saturating_sub(LONGEST_SHOWN)..].iter().map(label));
        words.push("•");
        words.extend(after.iter().take(LONGEST_SHOWN).map(label).chain(cut(after)));
        let what = match self.worth {
            Worth::Lost => "it would reject this sentence",
            _ => "an input that begins like this reaches the conflict",
        };
        format!("{what}, with the choice at `•`: {}", words.join(" "))
    }
}

fn describe(
    parser: LinearParser,
    grammar: &Grammar,
    dispute: Dispute,
) -> (Diagnostic, Vec<RuleId>) {
    let text = |rule| grammar.rule_text(rule);
    let name = |rule| grammar.label(Symbol::Nonterminal(grammar.rule(rule).lhs));
    let either = |moves: [Move; 2]| match moves {
        [Move::Reduce(one), Move::Reduce(other)] if one == other => {
            format!("cannot decide where `{}` ends", text(one))
        }
        _ => {
            let [one, other] = moves.map(|made| match made {
                Move::Shift => "read on".to_owned(),
                Move::Reduce(rule) => format!("reduce `{}`", text(rule)),
            });
            format!("cannot decide whether to {one} or to {other}")
        }
    };
    let reduced = |moves: [Move; 2]| {
        let rules = moves.into_iter().filter_map(|made| match made {
            Move::Reduce(rule) => Some((rule, "this rule may end at the choice".to_owned())),
            Move::Shift => None,
        });
        let mut places: Vec<_> = rules.collect();
        places.dedup();
        places
    };
    let both =
        |rules: [RuleId; 2], remark: &str| rules.map(|rule| (rule, remark.to_owned())).into();
    let (what, places, why): (_, Vec<_>, _) = match dispute {
        Dispute::Rejoins(moves, rule) => {
            let place = match grammar.is_accept_rule(rule) {
                true => "the end of the input".to_owned(),
                false => format!("one place in `{}`", text(rule)),
            };
            let why = format!("as far as it can tell, both readings come to {place}");
            (either(moves), reduced(moves), why)
        }
        Dispute::Waits(rule) => (
            format!("would have to put off `{}` without bound", text(rule)),
            reduced([Move::Reduce(rule); 2]),
            "more and more symbols can follow that neither decide it nor can be reduced".to_owned(),
        ),
        Dispute::Claims(moves) => (
            either(moves),
            reduced(moves),
            "the next symbol fits both, and cannot be reduced to a larger phrase first".to_owned(),
        ),
        Dispute::LeftRecursion(rule) => (
            format!("cannot take the left recursion of `{}`", name(rule)),
            vec![(rule, format!("this can begin with `{}` again", name(rule)))],
            "a top-down parser would expand it for ever; recurse on the right".to_owned(),
        ),
        Dispute::BothBegin(rules) => (
            format!("cannot choose between two rules of `{}`", name(rules[0])),
            both(rules, "this can begin with the token after the choice"),
            "move what they begin with into one rule".to_owned(),
        ),
        Dispute::BothEmpty(rules) => (
            format!("cannot choose between two empty readings of `{}`", name(rules[0])),
            both(rules, "this can be empty"),
            "at most one rule of a nonterminal may be empty".to_owned(),
        ),
        Dispute::Greed { taker, needer, token } => {
            let token = grammar.label(Symbol::Token(token));
            (
                format!("may lose sentences by always giving {token} to `{}`", name(taker)),
                vec![
                    (taker, format!("this takes {token}, though `{}` could be empty", name(taker))),
                    (needer, format!("this may need that {token}")),
                ],
                format!(
                    "the greedy choice is safe if only another `{}` could take it",
                    name(taker)
                ),
            )
        }
    };
    let error = Diagnostic::error(format!("the {} parser {what}", parser.name())).help(why);
    let rules = places.iter().map(|place| place.0).collect();
    let labelled = |error: Diagnostic, (rule, text)| error.label(grammar.rule(rule).span, text);
    (places.into_iter().fold(error, labelled), rules)
}
