//! The findings for Bison's parser, against that parser itself.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use onetree_checker::audit::bison::{self, Failure, ORDINARY_LENGTH, Trouble};
use onetree_checker::audit::{self, Code, Finding, Problem, Severity};
use onetree_checker::{Effort, Settings};
use onetree_generator::pack::pack;
use onetree_runtime::{Parser, Symbol, TokenKind};
use onetree_testkit::{Random, Sample, Style, random_grammar};

/// A grammar with the automaton of Bison's parser, and the findings that keep it from exit 0.
struct Reviewed {
    sample: Sample,
    objections: Vec<Finding>,
}

impl Reviewed {
    fn new(text: &str) -> Option<Self> {
        let Sample { grammar, automaton } = Sample::read(text)?;
        let automaton = bison::automaton(&grammar, &automaton).into_owned();
        let settings = |steps| Settings::new(Effort::Work(steps));
        let sites = onetree_checker::analyse(&grammar, &automaton, &settings(200_000)).ok()?.sites;
        let mut objections = audit::findings(&grammar, &sites, vec![], &[]);
        let is_hopeless =
            |it: &Finding| [Code::UnhandledAmbiguity, Code::Cycle].contains(&it.code());
        if objections.iter().any(is_hopeless) {
            return None;
        }
        bison::review(
            (&grammar, &automaton),
            &sites,
            &mut objections,
            &settings(bison::MOST_STEPS),
        );
        objections
            .retain(|it| it.severity == Severity::Error || it.code() == Code::PossibleAmbiguity);
        Some(Self { sample: Sample { grammar, automaton }, objections })
    }

    fn troubles(&self) -> impl Iterator<Item = &Trouble> {
        self.objections.iter().filter_map(|finding| match &finding.problem {
            Problem::Bison(trouble) => Some(trouble),
            _ => None,
        })
    }

    /// The short sentences, and some random ones of up to the ordinary length.
    fn sentences(&self) -> Vec<Vec<TokenKind>> {
        let (grammar, mut random) = (&self.sample.grammar, Random::new(0));
        let mut derive = || {
            let (mut tokens, mut form) = (vec![], vec![grammar.rules()[0].rhs[0]]);
            for _ in 0..200 {
                match form.pop() {
                    None => return Some(tokens),
                    Some(Symbol::Token(token)) => tokens.push(token),
                    Some(Symbol::Nonterminal(id)) => {
                        let rule = random.pick(&grammar.nonterminals()[id.index()].rules);
                        form.extend(grammar.rule(rule).rhs.iter().rev());
                    }
                }
            }
            None
        };
        let mut all = Vec::from_iter((0..1000).filter_map(|_| derive()));
        all.retain(|tokens| (7..=ORDINARY_LENGTH).contains(&tokens.len()));
        all.truncate(60);
        all.extend(self.sample.sentences(6).into_iter().take(150));
        let mut parser = Parser::new(&pack(grammar, &self.sample.automaton));
        all.retain(|tokens| parser.replay(tokens).unwrap().is_some());
        all
    }
}

const PROLOGUE: &str = r#"%{
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
static long depth;
#define YYMAXDEPTH depth
static const char *rest, *verdict;
static int yylex(void);
static void yyerror(const char *message) { verdict = message; }
#define MERGE(name) static int name(int one, int other) { return one + other; }
MERGE(first) MERGE(last) MERGE(either) MERGE(both)
%}
"#;

const EPILOGUE: &str = r#"%%
static int yylex(void) { return *rest ? a + *rest++ - 'a' : 0; }
int main(int count, char **words) {
    depth = atol(words[1]);
    for (int index = 2; index < count; index++) {
        rest = words[index], verdict = "accepted";
        yyparse();
        puts(verdict);
    }
}
"#;

/// Bison's parser for a grammar whose tokens are `a`, `b` and so on, declared in that order.
struct Compiled(PathBuf);

impl Compiled {
    /// `None` if Bison aborts.
    fn new(name: &str, text: &str) -> Option<Self> {
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(&folder).unwrap();
        fs::write(folder.join("g.y"), [PROLOGUE, text, EPILOGUE].concat()).unwrap();
        let run = |program: &str, arguments: &[&str]| {
            let mut command = Command::new(program);
            command.args(arguments).current_dir(&folder).output().expect("it is installed")
        };
        run("bison", &["-Wnone", "-o", "g.c", "g.y"]).status.success().then_some(())?;
        let compiler = std::env::var("CC").unwrap_or("cc".to_owned());
        let built = run(&compiler, &["-w", "-o", "g", "g.c"]);
        assert!(built.status.success(), "{built:?} for\n{text}");
        Some(Self(folder.join("g")))
    }

    /// What it says of each input, with room for `depth` items.
    fn run(&self, sample: &Sample, depth: usize, inputs: &[Vec<TokenKind>]) -> Vec<String> {
        let words = inputs.iter().map(|tokens| sample.spell(tokens).replace(' ', ""));
        let output = Command::new(&self.0).arg(depth.to_string()).args(words).output().unwrap();
        assert!(output.status.success(), "{output:?} for\n{}", sample.grammar.source());
        String::from_utf8(output.stdout).unwrap().lines().map(str::to_owned).collect()
    }
}

const ACCEPTED: &str = "accepted";
const AMBIGUOUS: &str = "syntax is ambiguous";
const EXHAUSTED: &str = "memory exhausted";
const USUAL_DEPTH: usize = 10_000;
/// Bison takes half a minute to fill its usual stack by a loop.
const SMALL_DEPTH: usize = 400;

#[derive(Debug, Default)]
struct Tally {
    passed: usize,
    /// Those that were refused, and on which Bison was seen to fail.
    failing: usize,
    /// Those that were refused all the same.
    working: usize,
    /// Those with an open site, which fail for any target.
    undecided: usize,
}

impl Tally {
    fn judge(&mut self, name: &str, reviewed: &Reviewed) {
        let Reviewed { sample, objections } = reviewed;
        if !objections.is_empty() && reviewed.troubles().next().is_none() {
            return self.undecided += 1;
        }
        let text = sample.grammar.source();
        let has = |kind: fn(&Trouble) -> bool| reviewed.troubles().any(kind);
        let is_erratic = has(|it| matches!(it, Trouble::Nonassoc { .. }));
        let loops = has(|it| matches!(it, Trouble::Loop { .. }));
        let Some(compiled) = Compiled::new(name, text) else {
            assert!(is_erratic, "Bison aborts on\n{text}");
            return self.failing += 1;
        };
        let depth = if loops { SMALL_DEPTH } else { USUAL_DEPTH };
        let sentences = reviewed.sentences();
        let verdicts = compiled.run(sample, depth, &sentences);
        for (tokens, verdict) in sentences.iter().zip(&verdicts).filter(|_| !loops && !is_erratic) {
            let modelled = match bison::outcome(&sample.grammar, &sample.automaton, tokens) {
                Ok(()) => ACCEPTED,
                Err(Failure::Ambiguous(_)) => AMBIGUOUS,
                Err(Failure::Exhausted) => EXHAUSTED,
                Err(other) => panic!("{other:?} on {} in\n{text}", sample.spell(tokens)),
            };
            assert_eq!(verdict, modelled, "on {} in\n{text}", sample.spell(tokens));
            let is_kept = verdict == ACCEPTED || !objections.is_empty();
            assert!(is_kept, "{verdict} on {} in\n{text}", sample.spell(tokens));
        }
        let mut fails = verdicts.iter().any(|verdict| verdict != ACCEPTED);
        for trouble in reviewed.troubles().filter(|_| !is_erratic) {
            let Some(sentence) = trouble.sentence() else { continue };
            let (depth, expected) = match trouble {
                Trouble::Ambiguous { .. } => (USUAL_DEPTH, AMBIGUOUS),
                Trouble::Loop { .. } => (SMALL_DEPTH, EXHAUSTED),
                _ => (USUAL_DEPTH, EXHAUSTED),
            };
            let verdicts = compiled.run(sample, depth, std::slice::from_ref(&sentence.tokens));
            assert_eq!(verdicts, [expected], "{trouble:?} in\n{text}");
            fails = true;
        }
        *match (objections.is_empty(), fails) {
            (true, _) => &mut self.passed,
            (false, true) => &mut self.failing,
            (false, false) => &mut self.working,
        } += 1;
    }
}

/// Random grammars with conflicts, and with no cycle or proven, unhandled site.
fn reviewed(style: Style, header: &str) -> impl Iterator<Item = Reviewed> {
    let texts = (0..).map(move |seed| random_grammar(seed, style).replace("longest_", ""));
    texts.map(move |text| text.replace("%glr-parser", header)).filter_map(|text| {
        let Sample { grammar, automaton } = Sample::read(&text)?;
        // Bison 3.8.2 can cut its output short at a `%merge` on a useless rule.
        let compiles = grammar.useless_rules().iter().all(|rule| rule.merge_span.is_none());
        (compiles && !automaton.conflicts().is_empty()).then(|| Reviewed::new(&text))?
    })
}

#[test]
#[ignore = "needs Bison and a C compiler"]
fn bisons_parser_works_where_it_is_promised_to_and_few_that_work_are_refused() {
    let count = onetree_testkit::sample_count(20);
    let mut tally = Tally::default();
    for (style, header, count) in [
        (Style::DECLARATIONS, "%glr-parser", count),
        (Style::BOTH, "%glr-parser", count),
        (Style::PRECEDENCE, "%glr-parser %define lr.default-reduction consistent", count / 8),
        (Style::PRECEDENCE, "", count / 4),
    ] {
        reviewed(style, header).take(count).for_each(|it| tally.judge("random", &it));
    }
    println!("{tally:?}");
    assert!(tally.failing > 0 && 10 * tally.working < tally.passed, "{tally:?}");
}

/// Each has one trouble, and a sentence for it.
fn known_failures() -> impl Iterator<Item = (Reviewed, &'static str)> {
    let cases = [
        ("s: a s %dprec 2 | a s b s %dprec 1 | c;", "Ambiguous"),
        ("s: q %dprec 2 | p %dprec 1 | r %dprec 1; p: a; q: a; r: a;", "Ambiguous"),
        (
            "s: q %dprec 2 | p %dprec 1 %merge <first> | r %dprec 1 %merge <last>; p: a; q: a; r: a;",
            "Ambiguous",
        ),
        ("s: e s a | b; e: %empty;", "Loop"),
        ("s: s a s %merge <first> | b;", "Overflow"),
        // No input has two readings, but each `a` doubles the stacks until its `b` or `c` comes.
        ("s: p s b | q s c | c; p: a; q: a;", "Overflow"),
    ];
    cases.into_iter().map(|(rules, kind)| {
        let text = format!("%glr-parser %token a b c %% {rules}\n");
        (Reviewed::new(&text).expect("Onetree's parser has no alarm"), kind)
    })
}

#[test]
fn each_way_to_fail_is_found_with_its_sentence() {
    for (reviewed, kind) in known_failures() {
        let troubles = Vec::from_iter(reviewed.troubles());
        let is_shown =
            |it: &&Trouble| format!("{it:?}").starts_with(kind) && it.sentence().is_some();
        assert!(
            troubles.iter().any(is_shown),
            "{troubles:?} in {}",
            reviewed.sample.grammar.source()
        );
    }
}

#[test]
#[ignore = "needs Bison and a C compiler"]
fn bison_fails_on_those_sentences() {
    let mut tally = Tally::default();
    known_failures().for_each(|(reviewed, _)| tally.judge("known", &reviewed));
    assert_eq!((tally.passed, tally.working), (0, 0));
}
