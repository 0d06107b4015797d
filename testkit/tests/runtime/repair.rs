//! Repairs against the brute-force parser, and on errors that take many tokens to mend.

use std::collections::BTreeSet;

use onetree_generator::lexer::Lexer;
use onetree_runtime::{Error, Options, Parser, Policy, Progress, Symbol, SyntaxError, TokenKind};
use onetree_testkit::{Sample, random_grammar};

use crate::{sample_count, style, tables};

fn options() -> Options {
    Options::new().on_ambiguity(Policy::Keep).max_repair_work(20_000)
}

fn syntax_errors(errors: Vec<Error>) -> Vec<SyntaxError> {
    let syntax = |error| match error {
        Error::Syntax(error) => error,
        other => panic!("{other}"),
    };
    errors.into_iter().map(syntax).collect()
}

/// The input after every repair, if each error has one.
fn repaired(input: &[TokenKind], errors: &[SyntaxError]) -> Option<Vec<TokenKind>> {
    let mut tokens = input.to_vec();
    for error in errors.iter().rev() {
        let repair = error.repair()?;
        let gone = repair.position()..repair.position() + repair.deleted().len();
        assert!(tokens.splice(gone, repair.inserted().to_vec()).eq(repair.deleted().to_vec()));
    }
    Some(tokens)
}

/// The fewest deletions and insertions at one place that make one string of another.
fn distance(one: &[TokenKind], other: &[TokenKind]) -> usize {
    let head = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    let tails = one[head..].iter().rev().zip(other[head..].iter().rev());
    one.len() + other.len() - 2 * (head + tails.take_while(|(a, b)| a == b).count())
}

#[test]
fn a_repair_makes_a_sentence_and_is_one_token_where_that_will_do() {
    let (mut single, mut larger) = (0, 0);
    for seed in 0..sample_count() as u64 / 2 {
        let Some(sample) = Sample::read(&random_grammar(seed, style(seed))) else { continue };
        let (tables, strings) = (tables(&sample), sample.strings(4));
        let sentences: BTreeSet<_> =
            strings.iter().filter(|it| sample.chart(it).is_sentence()).collect();
        let mut plain = Parser::with_options(&tables, options());
        let mut parser = Parser::with_options(&tables, options().repair(true));
        for input in strings.iter().filter(|input| input.len() <= 3) {
            let case = || format!("{} in\n{}", sample.spell(input), sample.grammar.source());
            let mut session = parser.begin();
            session.extend(input.iter().copied());
            let (progress, (forest, errors)) = (session.progress(), session.finish_recovering());
            let errors = syntax_errors(errors);
            assert_eq!(errors.is_empty(), sentences.contains(input), "{}", case());
            assert_eq!(errors.is_empty(), progress == Progress::Complete, "{}", case());

            let leaves = forest.map(|forest| {
                let token =
                    |symbol| if let Symbol::Token(kind) = symbol { Some(kind) } else { None };
                Vec::from_iter(forest.tree().nodes().filter_map(|(_, node)| token(node.symbol())))
            });
            assert_eq!(leaves, repaired(input, &errors), "{}", case());
            let Some(first) = errors.first() else { continue };
            assert!(
                leaves.is_none_or(|it| it.len() > 7 || sample.chart(&it).is_sentence()),
                "{}",
                case()
            );

            let own = plain.parse(input.iter().copied()).unwrap_err().into_iter().take(1).collect();
            let said = |it: &SyntaxError| (it.position(), it.found(), it.expected().to_vec());
            assert_eq!(said(first), said(&syntax_errors(own)[0]), "{}", case());

            if sentences.iter().any(|sentence| distance(input, sentence) == 1) {
                let cost = first.repair().map(|it| it.deleted().len() + it.inserted().len());
                assert_eq!((errors.len(), cost), (1, Some(1)), "{}", case());
                single += 1;
            } else {
                larger += usize::from(first.repair().is_some());
            }
        }
    }
    assert!(single > 200 && larger > 200, "{single}, {larger}");
}

const LANGUAGE: &str = "%%
    block: %empty | block stmt ;
    stmt: expr ';' | 'a' '*' 'a' '!' | '{' block '}' ;
    expr: atom | expr '*' atom ;
    atom: 'a' | '(' expr ')' | '[' expr ']' ;";

/// For each error, the text that is deleted and the number of tokens that are inserted.
fn repairs(text: &str, options: Options) -> Vec<Option<(&str, usize)>> {
    let sample = Sample::read(LANGUAGE).unwrap();
    let lexer = Lexer::implicit(&sample.grammar).unwrap();
    let mut parser = Parser::with_options(&tables(&sample), options.repair(true));
    let errors = parser.recognize(lexer.scan(text)).unwrap_err().into_iter().collect();
    let edit = |error: &SyntaxError| {
        error.repair().map(|it| (&text[it.span().range()], it.inserted().len()))
    };
    syntax_errors(errors).iter().map(edit).collect()
}

#[test]
fn an_error_inside_a_fork_is_repaired() {
    assert_eq!(
        repairs("a * * a ! a; a; a * ! a;", Options::new()),
        [Some(("*", 0)), Some(("!", 0))]
    );
}

#[test]
fn much_may_be_skipped_or_closed() {
    let deep = format!("{{ {} a", "( [ ".repeat(100));
    assert_eq!(repairs(&deep, Options::new()), [Some(("", 202))]);
    let noise = "? ".repeat(5000);
    assert_eq!(repairs(&format!("a; {noise} a;"), Options::new()), [Some((noise.trim(), 0))]);
}

#[test]
fn the_limits_end_the_list_of_errors() {
    let text = "a a; a; a; ".repeat(5);
    assert_eq!(repairs(&text, Options::new()).len(), 5);
    assert_eq!(repairs(&text, Options::new().max_errors(2)).len(), 2);
    assert_eq!(repairs(&text, Options::new().max_repair_work(1)), [None]);
}
