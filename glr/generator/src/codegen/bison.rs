//! Writes the plain Bison grammar that groups, suffixes, `%rule` and `%soft` stand for.
//!
//! The declarations and the epilogue are copied. The rules are written anew, in an order that keeps
//! their numbers.

use hashbrown::{HashMap, HashSet};
use onetree_runtime::{Merge, NonterminalId, Span, Symbol, TokenKind};

use super::composition::{Notation, compose, has_action};
use super::emit;
use super::inference::{is_inferred, shortened};
use super::source::rewritten;
use super::tokens::sign_name;
use super::types::{Types, is_word_character, one_line};
use crate::Diagnostic;
use crate::grammar::{
    Action, Dialect, Extension, Grammar, Origin, Recipe, Reference, Referent, Rule,
};

/// The extensions that are expanded. Any other has no form in Bison.
const EXPANDED: [&str; 8] = [
    Extension::GROUP,
    Extension::OPTION,
    Extension::REPETITION,
    Extension::CALL,
    Extension::TEMPLATE,
    Extension::SOFT,
    Extension::NO_LIBRARY,
    Extension::TRAILING_TYPE,
];

/// A name that is made for a nonterminal is cut to this length.
const LONGEST_NAME: usize = 48;

struct Writer<'g> {
    grammar: &'g Grammar,
    /// `None` if the actions are in C.
    types: Option<Types>,
    names: Vec<String>,
    midrules: HashMap<NonterminalId, &'g Rule>,
    /// A token without precedence, for the rules that are not to have that of their last token.
    neutral: String,
}

/// The text of a grammar in Bison's own syntax, or the places that have no form there.
pub fn plain_bison(grammar: &Grammar) -> Result<String, Vec<Diagnostic>> {
    let (source, settings) = (grammar.source(), grammar.settings());
    if settings.dialect != Dialect::Bison {
        return Err(vec![Diagnostic::error("only a grammar in Bison's dialect can be expanded")]);
    }
    let lacking = settings.extensions.iter().filter(|it| !EXPANDED.contains(&it.name));
    let mut lacking: Vec<_> = lacking.collect();
    lacking.sort_by_key(|extension| extension.span);
    lacking.dedup();
    if !lacking.is_empty() {
        return Err(lacking.into_iter().map(refusal).collect());
    }
    if settings.extensions.is_empty() {
        return Ok(source.to_owned());
    }
    let types =
        (!is_in_c(grammar)).then(|| Types::new(grammar)).transpose().map_err(|it| vec![it])?;
    let midrules = all_rules(grammar).filter(|rule| rule.origin == Origin::Midrule);
    let midrules = midrules.map(|rule| (rule.lhs, rule)).collect();
    let (names, neutral) = names(grammar);
    let writer = Writer { grammar, types, names, midrules, neutral };

    let mut out = writer.declarations();
    out.push_str("%%\n");
    settings.late_declarations.iter().for_each(|span| emit!(out, "{};", &source[span.range()]));
    let rules = Vec::from_iter(all_rules(grammar).filter(|rule| rule.origin != Origin::Midrule));
    for run in rules.chunk_by(|one, next| one.lhs == next.lhs) {
        let (name, own) =
            (&writer.names[run[0].lhs.index()], grammar.spelling(Symbol::Nonterminal(run[0].lhs)));
        emit!(out, "\n{name}{}", if name == own { String::new() } else { format!("  // {own}") });
        for (position, rule) in run.iter().enumerate() {
            let text = writer.alternative(rule).map_err(|error| vec![error])?;
            emit!(out, "  {} {text}", if position == 0 { ':' } else { '|' });
        }
        out.push_str("  ;\n");
    }
    out.extend(settings.epilogue.into_iter().flat_map(|span| ["\n%%", &source[span.range()]]));
    Ok(out)
}

fn refusal(Extension { name, span }: &Extension) -> Diagnostic {
    let error = Diagnostic::error(format!("{name} has no form in Bison")).at(*span);
    match *name {
        "`%weight`" => error.help("write `%dprec` on the rules where the readings meet"),
        "`%not-before`" => error.help("give the rule a `%prec` below that of these tokens"),
        _ => error,
    }
}

fn all_rules(grammar: &Grammar) -> impl Iterator<Item = &Rule> {
    grammar.rules().iter().chain(grammar.useless_rules()).filter(|it| it.origin != Origin::Accept)
}

/// Nothing in a file names its actions' language, so this goes by their habits.
fn is_in_c(grammar: &Grammar) -> bool {
    let settings = grammar.settings();
    let says =
        |word| settings.code.iter().any(|it| grammar.source()[it.span.range()].contains(word));
    let mut actions = all_rules(grammar).flat_map(Rule::with_inlined).flat_map(|rule| &rule.action);
    let is_c_parameter = |span: &Span| !grammar.source()[span.range()].contains(':');
    settings.has_union
        || says("#include")
        || settings.parse_params.iter().any(is_c_parameter)
        || actions.any(assigns) && !says("use ") && settings.parse_params.is_empty()
}

fn assigns(action: &Action) -> bool {
    action.references.iter().any(|it| it.referent == Referent::Result && !it.location)
}

/// An identifier for each nonterminal, and one more for a token.
fn names(grammar: &Grammar) -> (Vec<String>, String) {
    let tokens = grammar.tokens().iter().map(|token| &token.spelling);
    let written = grammar.nonterminals().iter().filter(|it| it.origin == Origin::Written);
    let mut taken: HashSet<String> = tokens.chain(written.map(|it| &it.name)).cloned().collect();
    let mut counts = HashMap::<String, usize>::new();
    let mut fresh = |stem: String| loop {
        let count = counts.entry(stem.clone()).or_default();
        *count += 1;
        let name = if *count == 1 { stem.clone() } else { format!("{stem}_{count}") };
        if taken.insert(name.clone()) {
            return name;
        }
    };
    let names = grammar.nonterminals().iter().map(|nonterminal| match nonterminal.origin {
        Origin::Instance => fresh(identifier(&nonterminal.name)),
        Origin::Soft => fresh(format!("soft_{}", identifier(&nonterminal.name))),
        _ => nonterminal.name.clone(),
    });
    (names.collect(), fresh("NO_PRECEDENCE".to_owned()))
}

/// `(',' exp)*` becomes `comma_exp_list`.
fn identifier(name: &str) -> String {
    let (mut words, mut quote) = (String::new(), None);
    for character in name.chars() {
        let sign = match (character, quote) {
            _ if is_word_character(character) && character.is_ascii() => {
                words.push(character);
                continue;
            }
            ('\'' | '"', None) => quote.replace(character).and(None),
            _ if quote == Some(character) => quote.take().and(None),
            (_, Some(_)) => sign_name(character),
            ('?', None) => Some("option"),
            ('*', None) => Some("list"),
            ('+', None) => Some("nonempty_list"),
            ('|', None) => Some("or"),
            _ => None,
        };
        words.push_str(&format!(" {} ", sign.unwrap_or_default().to_lowercase()));
    }
    let mut joined = Vec::from_iter(words.split_whitespace()).join("_");
    joined.truncate(LONGEST_NAME);
    let is_name = joined.starts_with(|first: char| !first.is_ascii_digit());
    if is_name { joined } else { format!("group_{joined}") }
}

impl Writer<'_> {
    fn declarations(&self) -> String {
        let (grammar, settings) = (self.grammar, self.grammar.settings());
        let (mut out, mut copied) = (String::new(), 0);
        let head = &grammar.source()[..settings.separator];
        for span in settings.foreign_declarations.iter().filter(|it| it.end() <= head.len()) {
            out.push_str(&head[copied..span.start()]);
            copied = head.len() - head[span.end()..].trim_start().len();
        }
        out.push_str(&head[copied..]);
        out = format!("{}\n", out.trim_end()).trim_start().to_owned();

        let defined: HashSet<_> = all_rules(grammar).map(|rule| rule.lhs.index()).collect();
        for (index, nonterminal) in grammar.nonterminals().iter().enumerate() {
            if is_inferred(nonterminal) && !nonterminal.is_midrule() && defined.contains(&index) {
                let text = self.value_type(NonterminalId::new(index));
                text.inspect(|text| emit!(out, "%type <{text}> {}", self.names[index]));
            }
        }
        if all_rules(grammar).any(|rule| self.needs_neutral(rule)) {
            emit!(out, "%token {}", self.neutral);
        }
        // A start symbol that is not declared has the place of its first rule.
        let start = &grammar.starts()[0];
        let own = &grammar.nonterminals()[start.nonterminal.index()];
        if grammar.rule(start.rule).span == own.span {
            emit!(out, "%start {}", own.name);
        }
        out
    }

    fn value_type(&self, id: NonterminalId) -> Option<String> {
        let (symbol, own) = (Symbol::Nonterminal(id), &self.grammar.nonterminals()[id.index()]);
        let has_default = self.grammar.settings().define("api.value.type").is_some();
        let of_symbol = |symbol| match symbol {
            Symbol::Token(kind) => self.grammar.tokens()[kind.index()].value_type.clone(),
            Symbol::Nonterminal(id) => self.grammar.nonterminals()[id.index()].value_type.clone(),
        };
        match &self.types {
            Some(types) if types.of(symbol).is_some() || has_default && !own.is_midrule() => {
                Some(shortened(types.text(symbol)))
            }
            Some(_) => None,
            None if own.origin == Origin::Soft => {
                of_symbol(self.grammar.rule(*own.rules.first()?).rhs[0])
            }
            None => match (one_line(own.value_type.as_ref()?), &own.type_arguments[..]) {
                (text, [(parameter, argument)]) if text == *parameter => of_symbol(*argument),
                (text, _) => Some(text),
            },
        }
    }

    fn alternative(&self, rule: &Rule) -> Result<String, Diagnostic> {
        let mut words = Vec::new();
        for &symbol in &rule.rhs {
            match symbol {
                Symbol::Token(kind) => words.push(self.token(kind)),
                Symbol::Nonterminal(id) => match self.midrules.get(&id) {
                    Some(midrule) => {
                        let tag = self.value_type(id).map(|text| format!("<{text}>"));
                        words.extend(
                            self.early_code(midrule).map(|it| tag.unwrap_or_default() + &it),
                        );
                        words.extend(expectations(midrule));
                    }
                    None => words.push(self.names[id.index()].clone()),
                },
            }
        }
        words.extend(rule.rhs.is_empty().then(|| "%empty".to_owned()));
        let is_explicit = rule.prec_span.is_some() || rule.precedence_token != last_token(rule);
        match rule.precedence_token {
            Some(kind) if is_explicit => words.push(format!("%prec {}", self.token(kind))),
            _ if self.needs_neutral(rule) => words.push(format!("%prec {}", self.neutral)),
            _ => {}
        }
        words.extend(rule.declarations.dprec.map(|rank| format!("%dprec {rank}")));
        words.extend(rule.declarations.merge.map(|merge| match merge {
            Merge::LongestFirst => "%merge <longest_first>".to_owned(),
            Merge::LongestLast => "%merge <longest_last>".to_owned(),
            Merge::User(index) => {
                format!("%merge <{}>", self.grammar.merge_functions()[index as usize])
            }
        }));
        words.extend(expectations(rule));
        words.extend(rule.predicate.as_ref().map(|code| format!("%?{}", self.copied(code))));
        words.extend(match &self.types {
            Some(types) => self.rust_action(types, rule)?,
            None => self.c_action(rule, 0)?.map(|code| format!("{{{code}}}")),
        });
        Ok(words.join(" "))
    }

    fn needs_neutral(&self, rule: &Rule) -> bool {
        let has_level = |kind: TokenKind| self.grammar.tokens()[kind.index()].precedence.is_some();
        rule.origin == Origin::Soft && last_token(rule).is_some_and(has_level)
    }

    fn token(&self, kind: TokenKind) -> String {
        match self.grammar.label(Symbol::Token(kind)) {
            "$end" => "YYEOF".to_owned(),
            label => label.to_owned(),
        }
    }

    fn early_code(&self, midrule: &Rule) -> Option<String> {
        let predicate = midrule.predicate.as_ref().map(|code| format!("%?{}", self.copied(code)));
        predicate.or_else(|| midrule.action.as_ref().map(|code| self.copied(code)))
    }

    /// Code whose references count symbols. Names become numbers, since the symbols' names change.
    fn copied(&self, code: &Action) -> String {
        let numbered = |reference| self.numbered(reference, |position| position);
        rewritten(
            self.grammar.source(),
            code,
            &Vec::from_iter(code.references.iter().map(numbered)),
        )
    }

    fn numbered(&self, reference: &Reference, place: impl Fn(i32) -> i32) -> String {
        let text = &self.grammar.source()[reference.span.range()];
        let sigil = &text[..=text.rfind('>').unwrap_or(0)];
        match reference.referent {
            Referent::Result => format!("{sigil}$"),
            Referent::Position(position) => format!("{sigil}{}", place(position)),
        }
    }

    fn rust_action(&self, types: &Types, rule: &Rule) -> Result<Option<String>, Diagnostic> {
        if let Some(action) =
            rule.action.as_ref().filter(|action| rule.inlined.is_empty() && assigns(action))
        {
            return Ok(Some(self.copied(action)));
        }
        let code = compose((self.grammar, types), Notation::Bison, rule)?.map(|it| it.code);
        Ok(code.map(|code| if code.starts_with('{') { code } else { format!("{{ {code} }}") }))
    }

    /// The code between the braces. As in Lrama, the text of an inlined action replaces `$n`.
    fn c_action(&self, rule: &Rule, offset: usize) -> Result<Option<String>, Diagnostic> {
        let operands = rule.operands();
        let mut inner = Vec::new();
        for operand in &operands {
            let with_action = operand.inlined.filter(|rule| has_action(rule));
            if let Some(action) =
                with_action.and_then(|rule| rule.action.as_ref()).filter(|it| assigns(it))
            {
                let message = "an inlined action that assigns to `$$` has no form in Bison";
                return Err(Diagnostic::error(message)
                    .at(action.span)
                    .help("write only its value"));
            }
            let code = with_action.map(|rule| self.c_action(rule, offset + operand.range.start));
            inner.push(code.transpose()?.flatten());
        }
        let first_symbol = |position: i32| match position {
            ..=0 => position + offset as i32,
            _ => (offset + operands[position as usize - 1].range.start + 1) as i32,
        };
        let mut unused = inner.clone();
        let own = match (&rule.action, rule.recipe) {
            (Some(action), _) => {
                let variable = |reference: &Reference| match reference.referent {
                    Referent::Position(at @ 1..)
                        if !reference.location && inner[at as usize - 1].is_some() =>
                    {
                        unused[at as usize - 1] = None;
                        inner[at as usize - 1].as_deref().unwrap_or_default().trim().to_owned()
                    }
                    _ => self.numbered(reference, first_symbol),
                };
                let variables = Vec::from_iter(action.references.iter().map(variable));
                let block = rewritten(self.grammar.source(), action, &variables);
                block[1..block.len() - 1].to_owned()
            }
            (None, Recipe::Pick(index @ 1..)) if self.value_type(rule.lhs).is_some() => {
                format!(" $$ = ${}; ", first_symbol(index as i32 + 1))
            }
            _ => String::new(),
        };
        let code = String::from_iter(
            unused.into_iter().flatten().map(|it| format!(" {{{it}}}")).chain([own]),
        );
        Ok((rule.action.is_some() || !code.is_empty()).then_some(code))
    }
}

fn last_token(rule: &Rule) -> Option<TokenKind> {
    rule.rhs.iter().rev().find_map(|symbol| match *symbol {
        Symbol::Token(kind) => Some(kind),
        Symbol::Nonterminal(_) => None,
    })
}

fn expectations(rule: &Rule) -> impl Iterator<Item = String> {
    let promises = [
        ("%expect", rule.expectations.shift_reduce),
        ("%expect-rr", rule.expectations.reduce_reduce),
    ];
    promises
        .into_iter()
        .filter_map(|(directive, promise)| Some(format!("{directive} {}", promise?.0)))
}
