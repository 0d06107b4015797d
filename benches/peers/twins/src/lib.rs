//! Writes one grammar and one lexer for both Onetree and Bison, so that they do the same job.

mod rules;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use onetree_generator::grammar::Grammar;
use onetree_runtime::{Symbol, TokenKind};

/// What a parser makes of its input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Job {
    /// No rule has an action. Onetree then builds a forest, and Bison nothing.
    Bare,
    /// Every rule adds a node to an arena, but for those that only rename a phrase.
    Tree,
}

/// A grammar whose own actions and error rules are ignored, with a lexer.
pub struct Twins {
    grammar: Grammar,
    /// A flex file with no rule for keywords and punctuation.
    patterns: &'static str,
}

impl Twins {
    /// The project's grammar of C11.
    pub fn c() -> Self {
        Self::new(include_str!("../../../../grammars/c/c.y"), include_str!("../c/c.l"))
    }

    /// The project's grammar of Standard ML.
    pub fn sml() -> Self {
        Self::new(include_str!("../../../../grammars/sml/sml.y"), include_str!("../c/sml.l"))
    }

    /// PostgreSQL's grammar, if `ONETREE_CORPUS` is set.
    pub fn sql() -> Option<Self> {
        let text = fs::read_to_string(in_corpus("postgresql17.y")?).expect("the corpus has it");
        Some(Self::new(&text, include_str!("../c/sql.l")))
    }

    fn new(grammar: &str, patterns: &'static str) -> Self {
        Self { grammar: Grammar::parse(grammar).expect("a valid grammar"), patterns }
    }

    /// The flex file, which both read. A token with neither a pattern nor a literal is a keyword,
    /// spelled as its name without a final `_P`.
    pub fn lexer(&self) -> String {
        let mut keywords = String::from("%%\n");
        for (name, token) in rules::tokens(&self.grammar) {
            if !self.patterns.contains(&format!(" return {name};")) {
                let text = token.literal.as_deref().unwrap_or(name.trim_end_matches("_P"));
                keywords += &format!("{text:?} return {name};\n");
            }
        }
        self.patterns.replacen("%%\n", &keywords, 1)
    }

    /// The grammar file for Onetree.
    pub fn for_onetree(&self, job: Job) -> String {
        let prologue = match job {
            Job::Bare => "",
            Job::Tree => {
                "%code { use crate::*; }
%define api.value.type {Id}
%parse-param {arena: &mut Arena}\n"
            }
        };
        let code = rules::Code {
            step: "let so_far = arena.node(#);",
            so_far: "so_far",
            leaf: "leaf($1.start())",
            end: "so_far",
        };
        let rules = rules::write(&self.grammar, (job == Job::Tree).then_some(&code));
        format!("{prologue}%start {}\n{rules}", start_name(&self.grammar))
    }

    /// Builds Bison's parser as `folder/name`: a GLR parser, unless the grammar has no conflict.
    pub fn build_bison(&self, job: Job, folder: &Path, name: &str) -> PathBuf {
        let code = rules::Code { step: "$$ = node(#);", so_far: "$$", leaf: "$1", end: "" };
        let rules = rules::write(&self.grammar, (job == Job::Tree).then_some(&code));
        let grammar = format!(
            "%code top {{\n#define BUILDS_TREE {}\n#include \"prologue.h\"\n}}
%define api.value.type {{uint32_t}}\n%start whole\n{rules}whole: {} {{ root = $1; }} ;
%%\n#include \"main.h\"\n",
            u8::from(job == Job::Tree),
            start_name(&self.grammar),
        );
        fs::write(folder.join("parser.y"), grammar).expect("a scratch folder");
        fs::write(folder.join("lexer.l"), self.lexer()).expect("a scratch folder");
        let headers = concat!("-I", env!("CARGO_MANIFEST_DIR"), "/c");
        for words in [
            &["flex", "-Cf", "-o", "lexer.c", "lexer.l"][..],
            &["bison", "-Wnone", "-o", "parser.c", "parser.y"],
            &["cc", "-O2", "-DNDEBUG", "-w", headers, "-I.", "-o", name, "parser.c"],
        ] {
            let status = Command::new(words[0]).args(&words[1..]).current_dir(folder).status();
            assert!(status.is_ok_and(|status| status.success()), "{words:?} failed");
        }
        folder.join(name)
    }
}

/// A grammar's bare rules for grmtools. Of two reductions, the later rule's wins, so that a phrase
/// goes on where a statement could end.
pub fn for_grmtools(grammar: &Grammar) -> String {
    let text = rules::write(grammar, None);
    let text = text.replace("%glr-parser\n", "").replace("%precedence", "%nonassoc");
    let (declarations, rules) = text.split_once("%%\n").expect("two sections");
    let rules = Vec::from_iter(rules.lines().rev()).join("\n");
    format!("%start {}\n{declarations}%%\n{rules}\n", start_name(grammar))
}

/// What the twins call a token.
pub fn token_name(grammar: &Grammar, kind: TokenKind) -> String {
    rules::name(grammar, Symbol::Token(kind))
}

fn start_name(grammar: &Grammar) -> String {
    rules::name(grammar, Symbol::Nonterminal(grammar.starts()[0].nonterminal))
}

/// A production grammar in the folder that `ONETREE_CORPUS` names.
pub fn in_corpus(name: &str) -> Option<PathBuf> {
    Some(Path::new(&env::var_os("ONETREE_CORPUS")?).join("real").join(name))
}
