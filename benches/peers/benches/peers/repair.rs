//! Repair of three slips of one token each, on the example languages. Grmtools cannot fork, so it
//! runs on Lua alone.

use std::fs;
use std::path::Path;
use std::time::Duration;

use cfgrammar::NewlineCache;
use cfgrammar::yacc::{YaccGrammar, YaccKind, YaccOriginalActionKind};
use lrlex::{DefaultLexeme, DefaultLexerTypes, LRNonStreamingLexer};
use lrpar::{Lexeme, RTParserBuilder, RecoveryKind};
use onetree_generator::lexer::Lexer;
use onetree_generator::{grammar::Grammar, lr::Automaton, pack::pack};
use onetree_peers::{Races, timed};
use onetree_runtime::{Options, Parser, TokenKind};
use onetree_testkit::slipped;
use onetree_twins::{for_grmtools, token_name};

const SLIPS: usize = 3;
const INPUTS: u64 = 200;

pub(crate) fn run(races: &mut Races) {
    for name in ["c", "sml", "lua"].into_iter().filter(|it| races.wants(&format!("Repair, {it}"))) {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../grammars").join(name);
        let read = |file: String| fs::read_to_string(folder.join(file)).unwrap();
        let grammar = Grammar::parse(&read(format!("{name}.y"))).unwrap();
        let tables = pack(&grammar, &Automaton::new(&grammar).unwrap());
        let lexer = Lexer::parse(&grammar, &read(format!("{name}.l"))).unwrap();
        let tour = read(format!("inputs/tour.{name}"));
        let sentence = Vec::from_iter(lexer.scan(&tour).map(|(kind, _)| kind));
        let inputs = Vec::from_iter((0..INPUTS).map(|it| slipped(&tables, &sentence, SLIPS, it)));

        let mut parser = Parser::with_options(&tables, Options::new().repair(true));
        let ours = score(&inputs, |input| {
            parser.recognize(input.iter().copied()).map_or_else(|errors| errors.len(), |_| 0)
        });
        let theirs = (name == "lua").then(|| by_grmtools(&grammar, &sentence, &inputs));
        let (tokens, theirs) = (sentence.len(), theirs.unwrap_or_default());
        println!("| Repair, {name}, {tokens} tokens | {ours} | {theirs} | | |");
    }
}

/// The median time, and how often there is one message for each slip.
fn score(inputs: &[Vec<TokenKind>], mut count_errors: impl FnMut(&[TokenKind]) -> usize) -> String {
    let mut runs: Vec<(Duration, usize)> =
        inputs.iter().map(|input| timed(|| count_errors(input))).collect();
    runs.sort();
    let exact = runs.iter().filter(|&&(_, errors)| errors == SLIPS).count();
    let median = runs[runs.len() / 2].0.as_secs_f64() * 1e3;
    format!("{median:.1} ms, {exact} of {} exact", runs.len())
}

fn by_grmtools(grammar: &Grammar, sentence: &[TokenKind], inputs: &[Vec<TokenKind>]) -> String {
    let kind = YaccKind::Original(YaccOriginalActionKind::NoAction);
    let yacc = YaccGrammar::new(kind, &for_grmtools(grammar)).unwrap();
    let (_, table) = lrtable::from_yacc(&yacc, lrtable::Minimiser::Pager).unwrap();
    let id = |index| yacc.token_idx(token_name(grammar, TokenKind::new(index)).trim_matches('\''));
    let ids = Vec::from_iter((0..grammar.tokens().len()).map(id));
    let count_errors = |input: &[TokenKind]| {
        let text = " ".repeat(input.len());
        let lexeme = |(at, kind): (usize, &TokenKind)| {
            Ok(DefaultLexeme::new(ids[kind.index()].unwrap().into(), at, 1))
        };
        let lexemes = input.iter().enumerate().map(lexeme).collect();
        let lexer =
            LRNonStreamingLexer::<DefaultLexerTypes>::new(&text, lexemes, NewlineCache::new());
        let parser = RTParserBuilder::new(&yacc, &table).recoverer(RecoveryKind::CPCTPlus);
        parser.parse_map(&lexer, &|_| (), &|_, _| ()).1.len()
    };
    assert_eq!(count_errors(sentence), 0, "grmtools reads the input that has no slip");
    format!("grmtools {}", score(inputs, count_errors))
}
