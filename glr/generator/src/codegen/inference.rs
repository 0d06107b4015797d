//! The types of groups, suffixes and parameterised rules, from those of their parts.
//!
//! One whose value nothing uses gets no type. It then costs nothing, and its alternatives need
//! not agree.

use hashbrown::{HashMap, HashSet};
use onetree_runtime::{Merge, NonterminalId, Span, Symbol};

use crate::Diagnostic;
use crate::grammar::{Action, Grammar, Nonterminal, Origin, Recipe, Referent, Rule};

pub(super) const OPTION: &str = "::core::option::Option";
/// A crate without `std` need not have declared `alloc`, so the generated code does.
pub(super) const LIST: &str = "__alloc::vec::Vec";
pub(super) const SPAN: &str = "::onetree_runtime::Span";

/// The bound on the length of a type, which can double at each level, and on those levels.
const LONGEST_TYPE: usize = 10_000;
const DEEPEST_TYPE: usize = 200;

/// The Rust type of a value.
#[derive(Clone)]
pub(super) struct Type {
    /// As the user would write it.
    pub(super) text: String,
    /// The same, with the aliases of the types that the user wrote.
    pub(super) code: String,
    /// The place that names it, or from which it follows.
    pub(super) span: Span,
    /// What it holds, if it is an option.
    content: Option<Box<Self>>,
}

impl Type {
    pub(super) fn new(text: &str, code: &str, span: Span) -> Self {
        Self { text: text.to_owned(), code: code.to_owned(), span, content: None }
    }

    fn applied(constructor: &str, item: Self, span: Span) -> Self {
        let [text, code] = [&item.text, &item.code].map(|it| format!("{constructor}<{it}>"));
        Self { text, code, span, content: (constructor == OPTION).then(|| Box::new(item)) }
    }

    fn tuple(items: &[Self], span: Span) -> Self {
        let joined = |part: fn(&Self) -> &str| Vec::from_iter(items.iter().map(part)).join(", ");
        let (text, code) = (joined(|it| &it.text), joined(|it| &it.code));
        Self::new(&format!("({text})"), &format!("({code})"), span)
    }
}

/// A type without the paths that only generated code needs.
pub(super) fn shortened(code: &str) -> String {
    let variants = code.replace("::core::option::Option::", "");
    variants.replace(OPTION, "Option").replace(LIST, "Vec")
}

/// Whether a nonterminal's type may follow from its rules.
pub(super) fn is_inferred(nonterminal: &Nonterminal) -> bool {
    matches!(nonterminal.origin, Origin::Instance | Origin::Inline | Origin::Soft)
        || !nonterminal.type_arguments.is_empty()
}

/// `None` is the type of a symbol that has no value.
type Inferred = Result<Option<Type>, Diagnostic>;

pub(super) struct Inference<'g> {
    grammar: &'g Grammar,
    /// The type of a symbol that is not inferred.
    declared: &'g dyn Fn(Symbol) -> Option<Type>,
    /// `%define api.value.type`.
    default: Option<Type>,
    /// The rules of each inferred nonterminal, be they useful, useless or inlined.
    rules: HashMap<NonterminalId, Vec<&'g Rule>>,
    known: HashMap<NonterminalId, Inferred>,
    depth: usize,
}

impl<'g> Inference<'g> {
    pub(super) fn new(
        grammar: &'g Grammar,
        declared: &'g dyn Fn(Symbol) -> Option<Type>,
        default: Option<Type>,
    ) -> Self {
        let mut rules = HashMap::<_, Vec<_>>::new();
        for rule in
            grammar.rules().iter().chain(grammar.useless_rules()).flat_map(Rule::with_inlined)
        {
            if is_inferred(&grammar.nonterminals()[rule.lhs.index()]) {
                rules.entry(rule.lhs).or_default().push(rule);
            }
        }
        Self { grammar, declared, default, rules, known: HashMap::new(), depth: 0 }
    }

    /// The type of each inferred nonterminal that needs one.
    pub(super) fn types(mut self) -> Result<Vec<(NonterminalId, Type)>, Diagnostic> {
        let (wanted, mut types) = (self.wanted(), Vec::new());
        for id in (0..self.grammar.nonterminals().len()).map(NonterminalId::new) {
            // In this order, most parts are known before the whole, so the recursion is shallow.
            let found = self.of(Symbol::Nonterminal(id));
            if wanted.contains(&id) && is_inferred(self.nonterminal(id)) {
                types.extend(found?.map(|found| (id, found)));
            }
        }
        Ok(types)
    }

    fn nonterminal(&self, id: NonterminalId) -> &'g Nonterminal {
        &self.grammar.nonterminals()[id.index()]
    }

    /// The nonterminals whose values are made or used by some code of the user's.
    fn wanted(&self) -> HashSet<NonterminalId> {
        let mut pending = Vec::new();
        for rule in self.grammar.rules().iter().flat_map(Rule::with_inlined) {
            let (lhs, own) = (Symbol::Nonterminal(rule.lhs), self.nonterminal(rule.lhs));
            let written = Vec::from_iter(rule.operands().iter().map(|operand| operand.symbol));
            let visible = own.host.map_or(&written, |host| &self.grammar.rule(host).rhs);
            pending.extend(rule.action.iter().flat_map(|action| used_by(action, visible)));
            let has_default = rule.action.is_some() && self.default.is_some();
            let merges = matches!(rule.declarations.merge, Some(Merge::User(_)));
            if own.value_type.is_some() || has_default || merges {
                pending.push(lhs);
            }
            if !is_inferred(own) && (self.declared)(lhs).is_some_and(|it| it.text != "()") {
                pending.extend(ingredients(rule));
            }
        }
        let mut wanted = HashSet::new();
        while let Some(symbol) = pending.pop() {
            if let Symbol::Nonterminal(id) = symbol
                && wanted.insert(id)
            {
                pending.extend(
                    self.rules.get(&id).into_iter().flatten().flat_map(|it| ingredients(it)),
                );
            }
        }
        wanted
    }

    fn of(&mut self, symbol: Symbol) -> Inferred {
        let id = match symbol {
            Symbol::Nonterminal(id) if is_inferred(self.nonterminal(id)) => id,
            _ => return Ok((self.declared)(symbol)),
        };
        if let Some(known) = self.known.get(&id) {
            return known.clone();
        }
        let untyped = |reason| Err(self.needs_type(id, reason));
        let [circular, large] = ["it depends on itself", "it would be too large"].map(untyped);
        self.known.insert(id, circular);
        self.depth += 1;
        let found = if self.depth > DEEPEST_TYPE { large.clone() } else { self.infer(id) };
        let found = match found {
            Ok(Some(found)) if found.text.len().max(found.code.len()) > LONGEST_TYPE => large,
            found => found,
        };
        self.depth -= 1;
        self.known.insert(id, found.clone());
        found
    }

    fn infer(&mut self, id: NonterminalId) -> Inferred {
        let own = self.nonterminal(id);
        if let Some(text) = &own.value_type {
            let mut arguments = HashMap::new();
            for (name, symbol) in &own.type_arguments {
                arguments.insert(name.as_str(), self.value(*symbol, own.span)?);
            }
            let text = super::types::one_line(text);
            let code = substituted(&text, |word| arguments.get(word).map(|it| &*it.code));
            let text = substituted(&text, |word| arguments.get(word).map(|it| &*it.text));
            return Ok(Some(Type::new(&text, &code, own.type_span)));
        }
        let rules = self.rules.get(&id).cloned().unwrap_or_default();
        if own.origin == Origin::Soft {
            return rules.first().map_or(Ok(None), |rule| self.of(rule.rhs[0]));
        }
        let has_action = rules.iter().any(|rule| rule.action.is_some());
        if has_action && self.default.is_some() {
            return Ok(self.default.clone());
        }
        let mut first: Option<(Type, Span)> = None;
        for rule in rules.iter().filter(|rule| rule.action.is_none()) {
            let Some(found) = self.of_rule(rule)? else { continue };
            let (expected, place) = first.get_or_insert_with(|| (found.clone(), rule.span));
            if expected.text.replace(' ', "") != found.text.replace(' ', "") {
                let [one, other] =
                    [&*expected, &found].map(|it| format!("`{}`", shortened(&it.text)));
                return Err(self
                    .needs_type(id, "its alternatives differ")
                    .label(*place, format!("this gives {one}"))
                    .label(rule.span, format!("this gives {other}")));
            }
        }
        match first {
            None if has_action => Err(self.needs_type(id, "only its actions could tell")),
            _ => Ok(first.map(|(found, _)| found)),
        }
    }

    /// What a rule without an action gives, unless that fits any type.
    fn of_rule(&mut self, rule: &Rule) -> Inferred {
        let (operands, span) = (rule.operands(), self.nonterminal(rule.lhs).span);
        let mut value = |index: usize| self.value(operands[index].symbol, span);
        Ok(match rule.recipe {
            Recipe::First | Recipe::Absent | Recipe::NoItems | Recipe::Keyword => None,
            Recipe::Pick(index) => Some(value(index)?),
            Recipe::Present => Some(Type::applied(OPTION, value(0)?, span)),
            Recipe::OneItem | Recipe::MoreItems => {
                Some(Type::applied(LIST, value(operands.len() - 1)?, span))
            }
            Recipe::ItemsIfAny => match value(0)?.content {
                Some(items) => Some(*items),
                None => return Err(self.needs_type(rule.lhs, "`option` is the file's own")),
            },
            Recipe::Gather => {
                let mut items = Vec::new();
                for operand in &operands {
                    items.extend(self.of(operand.symbol)?.filter(|it| it.text != "()"));
                }
                Some(match items.len() {
                    0 => Type::new(SPAN, SPAN, span),
                    1 => items.remove(0),
                    _ => Type::tuple(&items, span),
                })
            }
        })
    }

    /// The type of `$n` for a symbol.
    fn value(&mut self, symbol: Symbol, span: Span) -> Result<Type, Diagnostic> {
        let bare = if is_written_as_token(self.grammar, symbol) { SPAN } else { "()" };
        Ok(self.of(symbol)?.unwrap_or_else(|| Type::new(bare, bare, span)))
    }

    fn needs_type(&self, id: NonterminalId, reason: &str) -> Diagnostic {
        let Nonterminal { name, span, .. } = self.nonterminal(id);
        Diagnostic::error(format!(
            "the value of `{name}` is used, but its type is unknown: {reason}"
        ))
        .at(*span)
        .help("write `<Type>` after it, and give an action to each alternative of another type")
    }
}

pub(super) fn is_written_as_token(grammar: &Grammar, symbol: Symbol) -> bool {
    match symbol {
        Symbol::Token(_) => true,
        Symbol::Nonterminal(id) => grammar.nonterminals()[id.index()].origin == Origin::Soft,
    }
}

/// The symbols whose values an action asks for.
fn used_by(action: &Action, visible: &[Symbol]) -> impl Iterator<Item = Symbol> {
    action.references.iter().filter_map(|reference| match reference.referent {
        Referent::Position(position @ 1..) if !reference.location => {
            Some(visible[position as usize - 1])
        }
        _ => None,
    })
}

/// The operands from which a rule without an action makes its value.
fn ingredients(rule: &Rule) -> Vec<Symbol> {
    let operands = rule.operands();
    let is_used = |&(index, _): &(usize, _)| match rule.recipe {
        _ if rule.action.is_some() => false,
        Recipe::First => index == 0,
        Recipe::Pick(picked) => index == picked,
        Recipe::MoreItems => index == 0 || index + 1 == operands.len(),
        _ => true,
    };
    operands.iter().enumerate().filter(is_used).map(|(_, operand)| operand.symbol).collect()
}

/// A type with some of its words replaced. Those in a path or a lifetime stay.
fn substituted<'t>(text: &'t str, replacement: impl Fn(&str) -> Option<&'t str>) -> String {
    let mut result = String::new();
    for piece in text.split_inclusive(|it| !super::types::is_word_character(it)) {
        let word = piece.trim_end_matches(|it| !super::types::is_word_character(it));
        let is_free = !result.ends_with("::") && !result.ends_with('\'');
        result
            .extend([replacement(word).filter(|_| is_free).unwrap_or(word), &piece[word.len()..]]);
    }
    result
}
