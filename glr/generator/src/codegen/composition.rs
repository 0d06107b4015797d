//! One Rust expression for a rule's value, from its action or its recipe and those of the
//! alternatives that are inlined in it.
//!
//! It asks for the symbols of the right side by their positions, as a plain action does.

use std::collections::BTreeSet;
use std::ops::Range;

use onetree_runtime::Symbol;

use super::inference::{OPTION, SPAN, is_written_as_token, shortened};
use super::source::{Source, rewritten};
use super::types::Types;
use crate::Diagnostic;
use crate::grammar::{Action, Grammar, Operand, Recipe, Reference, Referent, Rule};

/// Where an expression is to stand.
#[derive(Clone, Copy)]
pub(super) enum Notation<'s> {
    /// In a generated parser.
    Rust(&'s Source<'s>),
    /// In the action of a grammar.
    Bison,
}

impl Notation<'_> {
    /// The value or the place of a symbol. Position 0 is the whole phrase.
    pub(super) fn variable(self, position: usize, location: bool) -> String {
        match (self, position, location) {
            (Self::Rust(_), _, false) => format!("__{position}"),
            (Self::Rust(_), _, true) => format!("__at_{position}"),
            (Self::Bison, 0, _) => if location { "@$" } else { "$$" }.to_owned(),
            (Self::Bison, _, _) => format!("{}{position}", if location { '@' } else { '$' }),
        }
    }
}

/// An expression, with the positions whose values and whose places it asks for.
#[derive(Default)]
pub(super) struct Composition {
    pub(super) code: String,
    pub(super) values: BTreeSet<usize>,
    pub(super) places: BTreeSet<usize>,
}

struct Composer<'c> {
    grammar: &'c Grammar,
    types: &'c Types,
    notation: Notation<'c>,
    asked: Composition,
    /// How many variables have been made.
    variables: usize,
}

/// A rule, where its symbols stand in the outermost one.
struct Phrase<'r> {
    rule: &'r Rule,
    operands: Vec<Operand<'r>>,
    offset: usize,
}

/// `None` if the rule needs no code, or only passes on the value of its first symbol.
pub(super) fn compose(
    (grammar, types): (&Grammar, &Types),
    notation: Notation<'_>,
    rule: &Rule,
) -> Result<Option<Composition>, Diagnostic> {
    let has_value = types.has_value(Symbol::Nonterminal(rule.lhs));
    let is_plain = rule.recipe == Recipe::First && rule.inlined.is_empty();
    if !has_action(rule) && (!has_value || is_plain) {
        return Ok(None);
    }
    let mut composer =
        Composer { grammar, types, notation, asked: Composition::default(), variables: 0 };
    let code = composer.phrase(rule, None, has_value)?;
    let passes_on = code == notation.variable(1, false) && types.of(rule.rhs[0]).is_some();
    Ok((!passes_on).then_some(Composition { code, ..composer.asked }))
}

pub(super) fn has_action(rule: &Rule) -> bool {
    rule.with_inlined().any(|rule| rule.action.is_some())
}

pub(super) fn reaches_below(reference: &Reference) -> Diagnostic {
    Diagnostic::error("an action cannot reach below its rule")
        .at(reference.span)
        .help("what lies there has no known type; pass it through a `%parse-param`")
}

pub(super) fn gives_no_value(grammar: &Grammar, types: &Types, rule: &Rule) -> Diagnostic {
    let lhs = Symbol::Nonterminal(rule.lhs);
    let message = format!("this rule gives `{}` no value", grammar.spelling(lhs));
    Diagnostic::error(message).at(rule.span).help(format!(
        "add an action of type `{}`; without one, a rule passes on its typed first symbol",
        shortened(types.text(lhs))
    ))
}

impl Composer<'_> {
    /// `offset` is `None` for the outermost rule. Unless the value `is_wanted`, only actions run.
    fn phrase(
        &mut self,
        rule: &Rule,
        offset: Option<usize>,
        is_wanted: bool,
    ) -> Result<String, Diagnostic> {
        let phrase = Phrase { rule, operands: rule.operands(), offset: offset.unwrap_or(0) };
        let used = match &rule.action {
            Some(action) => referenced(action)?,
            None if is_wanted => self.ingredients(&phrase)?,
            None => BTreeSet::new(),
        };
        let (mut prelude, mut values) = (String::new(), Vec::new());
        for (index, operand) in phrase.operands.iter().enumerate() {
            let (start, is_used) = (phrase.offset + operand.range.start, used.contains(&index));
            values.push(match operand.inlined {
                Some(inner) if is_used || has_action(inner) => {
                    let code = self.phrase(inner, Some(start), is_used)?;
                    let is_typed = is_used || inner.action.is_some();
                    self.bound(code, is_typed.then_some(operand.symbol), inner, &mut prelude)
                }
                None if is_used => self.value(operand.symbol, start),
                _ => String::new(),
            });
        }
        let whole = offset.map(|offset| offset..offset + rule.rhs.len());
        let result = match &rule.action {
            Some(action) => self.action(action, &phrase, &values, whole),
            None if is_wanted => {
                self.recipe(&phrase, used.iter().map(|&it| &*values[it]).collect(), whole)?
            }
            None => "()".to_owned(),
        };
        Ok(if prelude.is_empty() { result } else { format!("{{ {prelude}{result} }}") })
    }

    /// A variable for the value of an inlined alternative.
    fn bound(
        &mut self,
        code: String,
        symbol: Option<Symbol>,
        rule: &Rule,
        prelude: &mut String,
    ) -> String {
        let is_variable = |word: &str| word.bytes().all(|it| it.is_ascii_digit());
        if ["__", "$"].iter().any(|sigil| code.strip_prefix(sigil).is_some_and(is_variable)) {
            return code;
        }
        let (name, line_end) = (self.fresh(), self.line_end(rule));
        let annotation = symbol.map_or("()".to_owned(), |symbol| self.type_of(symbol));
        prelude.push_str(&format!("let mut {name}: {annotation} = {code};{line_end}"));
        name
    }

    fn action(
        &mut self,
        action: &Action,
        phrase: &Phrase<'_>,
        values: &[String],
        whole: Option<Range<usize>>,
    ) -> String {
        let (result, mut assigns) = (self.fresh(), false);
        let mut variable = |reference: &Reference| match (reference.referent, reference.location) {
            (Referent::Result, true) => self.place(whole.clone()),
            (Referent::Result, false) => {
                assigns = true;
                result.clone()
            }
            (Referent::Position(position), true) => {
                let Range { start, end } = phrase.operands[position as usize - 1].range;
                self.place(Some(phrase.offset + start..phrase.offset + end))
            }
            (Referent::Position(position), false) => values[position as usize - 1].clone(),
        };
        let variables = Vec::from_iter(action.references.iter().map(&mut variable));
        let block = match self.notation {
            Notation::Rust(source) => source.block(action, &variables) + "\n        ",
            Notation::Bison => rewritten(self.grammar.source(), action, &variables),
        };
        if !assigns {
            return block;
        }
        let annotation = self.type_of(Symbol::Nonterminal(phrase.rule.lhs));
        format!("{{ let mut {result}: {annotation}; {block}; {result} }}")
    }

    /// The operands whose values a recipe takes.
    fn ingredients(
        &self,
        Phrase { rule, operands, .. }: &Phrase<'_>,
    ) -> Result<BTreeSet<usize>, Diagnostic> {
        let has_value = |&index: &usize| self.types.has_value(operands[index].symbol);
        Ok(match rule.recipe {
            Recipe::First if operands.is_empty() || !has_value(&0) => {
                return Err(gives_no_value(self.grammar, self.types, rule));
            }
            Recipe::Gather => (0..operands.len()).filter(has_value).collect(),
            Recipe::Pick(index) => [index].into(),
            Recipe::Absent | Recipe::NoItems => [].into(),
            Recipe::Keyword
                if self.types.of(rule.rhs[0]) != self.types.of(Symbol::Nonterminal(rule.lhs)) =>
            {
                [].into()
            }
            Recipe::MoreItems => [0, operands.len() - 1].into(),
            _ => [0].into(),
        })
    }

    fn recipe(
        &mut self,
        phrase: &Phrase<'_>,
        values: Vec<&str>,
        whole: Option<Range<usize>>,
    ) -> Result<String, Diagnostic> {
        let list = || self.type_of(Symbol::Nonterminal(phrase.rule.lhs));
        let code = match (phrase.rule.recipe, &values[..]) {
            (Recipe::Absent, _) => format!("{OPTION}::None"),
            (Recipe::Present, [value]) => format!("{OPTION}::Some({value})"),
            (Recipe::NoItems, _) => format!("<{}>::new()", list()),
            (Recipe::OneItem, [item]) => {
                format!("{{ let mut __list = <{}>::new(); __list.push({item}); __list }}", list())
            }
            (Recipe::MoreItems, [list, item]) => format!("{{ {list}.push({item}); {list} }}"),
            (Recipe::ItemsIfAny, [items]) => format!("{items}.unwrap_or_default()"),
            (Recipe::Keyword, []) => return self.keyword(phrase.rule),
            (_, []) => return Ok(self.place(whole)),
            (_, [value]) => (*value).to_owned(),
            _ => format!("({})", values.join(", ")),
        };
        Ok(self.spelt(&code))
    }

    fn keyword(&self, rule: &Rule) -> Result<String, Diagnostic> {
        let (lhs, keyword) = (Symbol::Nonterminal(rule.lhs), rule.rhs[0]);
        let [name, spelling] = [lhs, keyword].map(|symbol| self.grammar.spelling(symbol));
        let Symbol::Token(kind) = keyword else { unreachable!("a soft keyword is a token") };
        let Some(text) = &self.grammar.tokens()[kind.index()].literal else {
            let message = format!("`{spelling}` has no value to give where it stands for `{name}`");
            let help =
                format!("give it the type `<{}>`, or its text as an alias", self.types.text(lhs));
            return Err(Diagnostic::error(message).at(rule.span).help(help));
        };
        let complaint = format!("`FromText` refuses the soft keyword `{text}`");
        Ok(format!("::onetree_runtime::FromText::from_text({text:?}).expect({complaint:?})"))
    }

    fn value(&mut self, symbol: Symbol, index: usize) -> String {
        let is_soft =
            matches!(symbol, Symbol::Nonterminal(_)) && is_written_as_token(self.grammar, symbol);
        if is_soft && self.types.of(symbol).is_none() {
            return self.place(Some(index..index + 1));
        }
        self.asked.values.insert(index + 1);
        self.notation.variable(index + 1, false)
    }

    /// The span of some symbols, or of the whole phrase.
    fn place(&mut self, symbols: Option<Range<usize>>) -> String {
        let mut at = |position| {
            self.asked.places.insert(position);
            self.notation.variable(position, true)
        };
        match symbols.map(|range| (range.start, range.len())) {
            None => at(0),
            Some((0, 0)) => format!("{SPAN}::new({0}.start(), {0}.start())", at(0)),
            Some((before, 0)) => format!("{SPAN}::new({0}.end(), {0}.end())", at(before)),
            Some((before, 1)) => at(before + 1),
            Some((before, count)) => {
                let all = Vec::from_iter((before + 1..=before + count).map(&mut at));
                // An empty phrase stands before the blanks that follow it.
                format!(
                    "[{}].into_iter().fold({}, |all, next| if all.range().is_empty() {{ next }} \
                     else {{ {SPAN}::new(all.start(), next.end()) }})",
                    all[1..].join(", "),
                    all[0]
                )
            }
        }
    }

    fn fresh(&mut self) -> String {
        self.variables += 1;
        format!("__part{}", self.variables)
    }

    fn type_of(&self, symbol: Symbol) -> String {
        match self.notation {
            Notation::Rust(_) => self.types.code(symbol),
            Notation::Bison => shortened(self.types.text(symbol)),
        }
    }

    fn spelt(&self, code: &str) -> String {
        match self.notation {
            Notation::Rust(_) => code.to_owned(),
            Notation::Bison => shortened(code),
        }
    }

    fn line_end(&self, rule: &Rule) -> String {
        match self.notation {
            Notation::Rust(source) => format!(" {}\n        ", source.mark(rule.span)),
            Notation::Bison => " ".to_owned(),
        }
    }
}

/// The operands whose values an action asks for, counted from 0.
fn referenced(action: &Action) -> Result<BTreeSet<usize>, Diagnostic> {
    let mut operands = BTreeSet::new();
    for reference in &action.references {
        match reference.referent {
            Referent::Position(..=0) => return Err(reaches_below(reference)),
            Referent::Position(position) if !reference.location => {
                _ = operands.insert(position as usize - 1)
            }
            _ => {}
        }
    }
    Ok(operands)
}
