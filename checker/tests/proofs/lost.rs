//! Lost sentences, against a brute-force parser with and without the tables.

use onetree_checker::lost::{Losses, LostSentence};
use onetree_generator::lr::{Cause, Move};
use onetree_testkit::{Chart, Sample, Style, samples};

use crate::{paper, read, sample_count, within};

fn lost(sample: &Sample) -> Vec<LostSentence> {
    Losses::find(&sample.grammar, &sample.automaton, &within(150_000)).sentences
}

fn with_yacc_defaults(sample: Sample) -> Sample {
    Sample { automaton: sample.automaton.with_yacc_defaults(), ..sample }
}

#[test]
fn always_shifting_rejects_a_binding_after_a_case() {
    for (sample, cause) in [
        (paper("sml-case-shift"), Cause::Precedence),
        (with_yacc_defaults(paper("sml-case")), Cause::YaccDefault),
    ] {
        let [lost] = &lost(&sample)[..] else { panic!("one declaration is at fault") };
        assert_eq!(
            sample.spell(&lost.sentence.tokens),
            "FUN VID VID '=' CASE VID OF VID VID ARROW VID '|' VID VID '=' VID"
        );
        assert_eq!((lost.removed_at, lost.rejected_at), (11, 14));
        assert_eq!((lost.removal.cause, lost.removal.rival), (cause, Move::Shift));
    }
}

#[test]
fn not_before_is_blamed_only_where_no_other_tree_is_left() {
    assert!(lost(&read("%token I E X %% S: I S %not-before E | I S E S | X;")).is_empty());
    let sample = read("%token I E X %% S: T | T E; T: I T %not-before E | I T E T | X;");
    let [lost] = &lost(&sample)[..] else { panic!("one declaration is at fault") };
    assert_eq!(sample.spell(&lost.sentence.tokens), "I X E");
    assert_eq!(lost.removal.cause, Cause::NotBefore);
}

#[test]
fn operator_precedence_and_nonassoc_lose_nothing() {
    assert!(lost(&paper("expr-precedence")).is_empty());
    let comparisons = "%nonassoc '<'\n%left '+'\n%%\nE: E '<' E | E '+' E | 'n';";
    assert!(lost(&read(comparisons)).is_empty());
}

#[test]
fn a_loss_beside_a_nonassoc_is_still_reported() {
    let sample =
        read("%nonassoc '<'\n%left '+'\n%%\nS: E | E '+' '!'; E: E '<' E | E '+' E | 'n';");
    let sentences: Vec<_> =
        lost(&sample).iter().map(|one| sample.spell(&one.sentence.tokens)).collect();
    assert_eq!(sentences, ["'n' '<' 'n' '+' '!'"]);
}

#[test]
fn a_loss_that_needs_a_longer_phrase_is_found() {
    let rules = "S: A t Z; A: x | x t y; Z: y | z z z;";
    let sample = read(&format!("%token y z\n%left x\n%left t\n%%\n{rules} S: x t y;"));
    let sentences: Vec<_> =
        lost(&sample).iter().map(|one| sample.spell(&one.sentence.tokens)).collect();
    assert_eq!(sentences, ["x t z z z"]);
}

#[test]
fn every_report_is_true_and_short_losses_are_not_missed() {
    let count = sample_count(150);
    let yacc = samples(Style::PLAIN).take(count).map(with_yacc_defaults);
    let forbidding = samples(Style::NOT_BEFORE).take(count);
    let (mut losing, mut found) = (0, 0);
    for sample in samples(Style::PRECEDENCE).take(2 * count).chain(yacc).chain(forbidding) {
        let source = sample.grammar.source();
        let reports = lost(&sample);
        assert!(reports.is_sorted_by_key(|one| one.sentence.tokens.len()));
        for report in reports.iter().filter(|one| one.sentence.tokens.len() < 14) {
            let tokens = &report.sentence.tokens;
            assert!(
                Chart::new(&sample.grammar, None, tokens).is_sentence(),
                "{report:?} in\n{source}"
            );
            assert!(!sample.chart(tokens).is_sentence(), "{report:?} in\n{source}");
            assert_ne!(report.removal.cause, Cause::Nonassoc);
        }
        let removals = || sample.automaton.states().iter().flat_map(|state| &state.removals);
        if removals().next().is_some()
            && removals().all(|removal| removal.cause != Cause::Nonassoc)
            && sample.sentences(6).iter().take(60).any(|tokens| !sample.chart(tokens).is_sentence())
        {
            losing += 1;
            found += usize::from(!reports.is_empty());
        }
    }
    assert!(losing > 50 && found * 100 >= losing * 98, "{found} of {losing}");
}
