//! Work that is called off.

use std::sync::Arc;

use onetree_checker::{Settings, analyse};
use onetree_generator::cancel::Canceller;
use onetree_generator::grammar::LrType;
use onetree_generator::lr::Automaton;
use onetree_testkit::Sample;

use crate::{paper, within};

#[test]
fn cancelled_tables_are_not_built_and_later_ones_are() {
    static CANCELLER: Canceller = Canceller::new();
    let grammar = paper("sml-case").grammar;
    let early = CANCELLER.token();
    CANCELLER.cancel();
    for lr_type in [LrType::Lalr, LrType::Ielr, LrType::Canonical] {
        let build = |cancel| Automaton::build_until(&grammar, lr_type, 1000, cancel);
        assert!(build(early).is_err() && build(CANCELLER.token()).is_ok());
    }
}

#[test]
fn a_cancelled_check_gives_no_result_however_large_its_budget() {
    static CANCELLER: Canceller = Canceller::new();
    let Sample { grammar, automaton } = paper("sml-case");
    let progress = Some(Arc::new(|_| CANCELLER.cancel()) as _);
    let settings = Settings { cancel: CANCELLER.token(), progress, ..within(1 << 50) };
    let error = analyse(&grammar, &automaton, &settings).unwrap_err();
    assert_eq!(error.message, "the work was cancelled");
}
