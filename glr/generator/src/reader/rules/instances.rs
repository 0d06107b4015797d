//! Gives a nonterminal to each group, suffix and call.
//!
//! Terms that are alike share one, or their rules would conflict. Its rules are made when a rule
//! first has it, so an argument that is never used gets none.

use std::mem;
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};
use onetree_runtime::{NonterminalId, Span, Symbol, TokenKind};

use super::inline::{Choice, Draft};
use super::library::{self, LIBRARY, Piece, Standard};
use super::templates::Callee;
use super::{Head, Lowered, Lowering};
use crate::Diagnostic;
use crate::grammar::Origin;
use crate::reader::syntax::{Alternative, Name, Part, PartKind, Term, TermKind, place_of};

/// An expansion that goes deeper than this is given up.
const DEEPEST_EXPANSION: usize = 100;
/// A name is cut to this many characters. Else names could double at each level.
const LONGEST_NAME: usize = 120;

const UNDEFINED: Argument<'_> =
    Argument { symbol: Symbol::Token(TokenKind::UNDEFINED), text: None };

/// The symbol for a term.
#[derive(Clone, Copy)]
pub(super) struct Argument<'a> {
    pub(super) symbol: Symbol,
    /// How it was written, if as a name or a literal.
    text: Option<&'a str>,
}

/// What the parameters of a rule stand for.
#[derive(Clone, Default)]
pub(super) struct Bindings<'a>(Rc<[(&'a str, Argument<'a>)]>);

#[derive(Default)]
pub(super) struct Instances<'a> {
    all: HashMap<NonterminalId, Instance<'a>>,
    by_key: HashMap<Key, NonterminalId>,
    uses: HashSet<(NonterminalId, Span)>,
    idle_parentheses: HashSet<Span>,
    /// How many inline ones are being expanded.
    open_inlines: usize,
    /// Those that wait until no inline one is, since they may use it.
    postponed: Vec<NonterminalId>,
    /// The last one that was begun.
    latest: Option<NonterminalId>,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Call(Callee, Vec<Symbol>),
    /// A group of nothing but terms, and whether it is inline.
    Bare(Vec<Vec<Symbol>>, bool),
    /// Any other group, by its place and what its rule's parameters stand for.
    Marked(Span, Vec<Symbol>),
}

struct Instance<'a> {
    body: Body<'a>,
    progress: Progress,
    /// How deeply the terms of its name nest.
    height: usize,
    /// The left side of the first rule that has it.
    user: Option<NonterminalId>,
    /// Whether a use has given it a type, which a later one does not replace.
    has_given_type: bool,
}

#[derive(Clone)]
enum Body<'a> {
    /// Those of a parameterised rule with its name, or of a group.
    Alternatives(&'a [Alternative<'a>], Option<&'a str>, Bindings<'a>),
    Standard(&'static Standard, Vec<Argument<'a>>),
}

enum Progress {
    Unused,
    Begun,
    Inlinable(Rc<[Choice]>),
}

impl<'a> Bindings<'a> {
    pub(super) fn get(&self, name: &str) -> Option<Argument<'a>> {
        self.0.iter().find(|(parameter, _)| *parameter == name).map(|&(_, argument)| argument)
    }
}

impl Instances<'_> {
    /// The alternatives of an inline symbol.
    pub(super) fn choices(&self, symbol: Symbol) -> Option<Rc<[Choice]>> {
        match &self.of(symbol)?.progress {
            Progress::Inlinable(choices) => Some(Rc::clone(choices)),
            _ => None,
        }
    }

    pub(super) fn is_group(&self, id: NonterminalId) -> bool {
        self.all.get(&id).is_some_and(|it| matches!(it.body, Body::Alternatives(_, None, _)))
    }

    fn of(&self, symbol: Symbol) -> Option<&Instance<'_>> {
        let Symbol::Nonterminal(id) = symbol else { return None };
        self.all.get(&id)
    }
}

/// From terms to symbols.
impl<'a> Lowering<'a> {
    /// The symbol of each term of an alternative.
    pub(super) fn terms(
        &mut self,
        alternative: &'a Alternative<'a>,
        bindings: &Bindings<'a>,
    ) -> Vec<Argument<'a>> {
        let may_inline = !alternative.has_early_code();
        let operator = self.operator(alternative, bindings);
        let symbol = |part: &'a Part<'a>| match &part.kind {
            PartKind::Symbol(name) => Some(self.named(*name, bindings)),
            PartKind::Compound(term) => {
                self.warn_of_parentheses(term);
                let is_operator = operator == Some(part.span);
                Some(self.term(term, bindings, |count| may_inline && (count == 1 || is_operator)))
            }
            _ => None,
        };
        alternative.parts.iter().filter_map(symbol).collect()
    }

    /// The place of the group that is an alternative's operator: it is a choice of tokens, and only
    /// nonterminals follow it. It is inlined, so that each token gives the rule its precedence.
    fn operator(&self, alternative: &Alternative<'a>, bindings: &Bindings<'a>) -> Option<Span> {
        let is_token = |part: &Part<'a>| {
            let PartKind::Symbol(name) = part.kind else { return false };
            let bound = bindings.get(name.text).map(|argument| argument.symbol);
            let symbol = bound.or_else(|| self.builder.symbol_named(name.text));
            symbol.is_some_and(|symbol| self.soft.token(symbol).is_some())
        };
        let is_one_token = |choice: &Alternative<'a>| {
            let mut terms = choice.parts.iter().filter(|part| part.kind.is_term());
            terms.next().is_some_and(is_token) && terms.next().is_none()
        };
        let has_tokens = |part: &Part<'a>| match &part.kind {
            PartKind::Compound(Term { kind: TermKind::Choice(choices), .. }) => {
                choices.iter().all(is_one_token)
            }
            _ => is_token(part),
        };
        let terms = alternative.parts.iter().rev().filter(|part| part.kind.is_term());
        let (followers, last) = terms.enumerate().find(|(_, part)| has_tokens(part))?;
        (followers > 0).then_some(last.span)
    }

    /// `( e )` was most likely meant for `'(' e ')'`.
    fn warn_of_parentheses(&mut self, term: &Term<'a>) {
        if let Some(Part { kind: PartKind::Symbol(_), .. }) = parenthesised(term)
            && self.instances.idle_parentheses.insert(term.span)
        {
            let warning = Diagnostic::warning("parentheses around one symbol do nothing");
            self.builder.warn(warning.at(term.span).help("as tokens, write `'('` and `')'`"));
        }
    }

    fn named(&mut self, name: Name<'a>, bindings: &Bindings<'a>) -> Argument<'a> {
        let bound = bindings.get(name.text);
        bound.unwrap_or_else(|| match self.templates.find(name.text, 0) {
            Some(callee) => self.call(callee, Vec::new(), name.text.to_owned(), name.span),
            None => Argument { symbol: self.symbol(name), text: Some(name.text) },
        })
    }

    /// `inlines` says whether a group with some number of alternatives is to be inline.
    fn term(
        &mut self,
        term: &'a Term<'a>,
        bindings: &Bindings<'a>,
        inlines: impl Fn(usize) -> bool,
    ) -> Argument<'a> {
        let found = match (&term.kind, parenthesised(term).map(|part| &part.kind)) {
            (TermKind::Name(name), _) | (_, Some(PartKind::Symbol(name))) => {
                self.named(*name, bindings)
            }
            (_, Some(PartKind::Compound(inner))) => self.argument(inner, bindings),
            (TermKind::Choice(choices), _) => {
                let is_inline = inlines(choices.len()) && choices.iter().all(can_be_inlined);
                self.choice(choices, bindings, is_inline, term.span)
            }
            (TermKind::Suffixed(inner, sign), _) => {
                let argument = self.argument(inner, bindings);
                self.suffixed(argument, *sign, term.span)
            }
            (TermKind::Call(name, terms), _) => {
                let arguments = terms.iter().map(|term| self.argument(term, bindings)).collect();
                let is_symbol = bindings.get(name.text).is_some()
                    || self.builder.symbol_named(name.text).is_some();
                self.called(*name, arguments, is_symbol, term.span)
            }
        };
        if let (Some(text), Symbol::Nonterminal(id)) = (term.value_type, found.symbol)
            && let Some(instance) = self.instances.all.get_mut(&id)
            && !mem::replace(&mut instance.has_given_type, true)
        {
            self.give_type(id, text, bindings);
        }
        found
    }

    fn argument(&mut self, term: &'a Term<'a>, bindings: &Bindings<'a>) -> Argument<'a> {
        self.term(term, bindings, |alternatives| alternatives == 1)
    }

    fn suffixed(&mut self, argument: Argument<'a>, sign: char, span: Span) -> Argument<'a> {
        let rule = library::of_suffix(sign);
        let Some(callee) = self.templates.find(rule, 1) else {
            let message = format!("`{sign}` stands for `{rule}(X)`, which `%no-stdlib` leaves out");
            self.errors.push(Diagnostic::error(message).at(span));
            return UNDEFINED;
        };
        let name = match self.name(argument) {
            inner if inner.ends_with(['?', '*', '+']) => format!("({inner}){sign}"),
            inner => format!("{inner}{sign}"),
        };
        self.call(callee, vec![argument], name, span)
    }

    fn called(
        &mut self,
        rule: Name<'a>,
        arguments: Vec<Argument<'a>>,
        is_symbol: bool,
        span: Span,
    ) -> Argument<'a> {
        let Some(callee) = self.templates.find(rule.text, arguments.len()) else {
            if self.undefined.insert(rule.text) {
                self.errors.push(self.templates.unknown(rule, arguments.len(), is_symbol));
            }
            return UNDEFINED;
        };
        let name = format!("{}({})", rule.text, self.names(&arguments, ", "));
        self.call(callee, arguments, name, span)
    }

    fn call(
        &mut self,
        callee: Callee,
        arguments: Vec<Argument<'a>>,
        name: String,
        span: Span,
    ) -> Argument<'a> {
        let key = Key::Call(callee, symbols(&arguments));
        let height = self.height(&arguments);
        let (body, is_inline, value_type) = match callee {
            Callee::Standard(index) => {
                (Body::Standard(&LIBRARY[index], arguments), LIBRARY[index].is_inline, None)
            }
            Callee::Own(index) => {
                let template = &self.file.templates[index];
                let parameters = template.parameters.iter().map(|parameter| parameter.text);
                let bindings = Bindings(parameters.zip(arguments).collect());
                let value_type =
                    self.templates.value_type(template).map(|it| (it, bindings.clone()));
                let body =
                    Body::Alternatives(&template.alternatives, Some(template.name.text), bindings);
                (body, template.is_inline, value_type)
            }
        };
        let is_new = !self.instances.by_key.contains_key(&key);
        let id = self.instance(key, (body, height), (name, is_inline), span);
        if let Some((text, bindings)) = value_type.filter(|_| is_new) {
            self.give_type(id, text, &bindings);
        }
        Argument { symbol: Symbol::Nonterminal(id), text: None }
    }

    fn choice(
        &mut self,
        choices: &'a [Alternative<'a>],
        bindings: &Bindings<'a>,
        is_inline: bool,
        span: Span,
    ) -> Argument<'a> {
        let members: Vec<_> = choices.iter().map(|choice| self.terms(choice, bindings)).collect();
        let is_bare = |part: &Part<'_>| part.kind.is_term() || matches!(part.kind, PartKind::Empty);
        let key = if choices.iter().flat_map(|choice| &choice.parts).all(is_bare) {
            Key::Bare(members.iter().map(|terms| symbols(terms)).collect(), is_inline)
        } else {
            Key::Marked(span, bindings.0.iter().map(|(_, argument)| argument.symbol).collect())
        };
        let text = |terms: &Vec<_>| match &terms[..] {
            [] => "%empty".to_owned(),
            _ => self.names(terms, " "),
        };
        let name = format!("({})", Vec::from_iter(members.iter().map(text)).join(" | "));
        let body =
            (Body::Alternatives(choices, None, bindings.clone()), self.height(&members.concat()));
        let id = self.instance(key, body, (name, is_inline), span);
        Argument { symbol: Symbol::Nonterminal(id), text: None }
    }

    /// Finds or adds the nonterminal for a key, and notes one use of it.
    fn instance(
        &mut self,
        key: Key,
        (body, height): (Body<'a>, usize),
        (name, is_inline): (String, bool),
        span: Span,
    ) -> NonterminalId {
        let Instances { all, by_key, uses, .. } = &mut self.instances;
        let id = *by_key.entry(key).or_insert_with(|| {
            let origin = if is_inline { Origin::Inline } else { Origin::Instance };
            let id = self.builder.add_made(clipped(name), origin, span);
            let progress = Progress::Unused;
            all.insert(id, Instance { body, progress, height, user: None, has_given_type: false });
            id
        });
        if uses.insert((id, span)) {
            self.builder.nonterminal_mut(id).uses.push(span);
        }
        id
    }

    pub(super) fn give_type(&mut self, id: NonterminalId, text: &str, bindings: &Bindings<'a>) {
        let words = text.split(|it: char| !it.is_alphanumeric() && it != '_');
        let named = bindings.0.iter().filter(|(name, _)| words.clone().any(|word| word == *name));
        let nonterminal = self.builder.nonterminal_mut(id);
        nonterminal.type_arguments =
            named.map(|(name, it)| ((*name).to_owned(), it.symbol)).collect();
        (nonterminal.value_type, nonterminal.type_span) =
            (Some(text.into()), place_of(text, self.text));
    }

    fn height(&self, arguments: &[Argument<'a>]) -> usize {
        let instances = arguments.iter().filter_map(|it| self.instances.of(it.symbol));
        1 + instances.map(|instance| instance.height).max().unwrap_or(0)
    }

    fn name(&self, argument: Argument<'a>) -> &str {
        argument.text.unwrap_or_else(|| match argument.symbol {
            Symbol::Nonterminal(id) => &self.builder.nonterminal(id).name,
            Symbol::Token(kind) => &self.builder.token(kind).spelling,
        })
    }

    fn names(&self, arguments: &[Argument<'a>], separator: &str) -> String {
        Vec::from_iter(arguments.iter().map(|&argument| self.name(argument))).join(separator)
    }
}

fn symbols(arguments: &[Argument<'_>]) -> Vec<Symbol> {
    arguments.iter().map(|argument| argument.symbol).collect()
}

/// The one term that some parentheses hold, if they say nothing else.
fn parenthesised<'t, 'a>(term: &'t Term<'a>) -> Option<&'t Part<'a>> {
    let (TermKind::Choice(choices), None) = (&term.kind, term.value_type) else { return None };
    let [Alternative { parts, .. }] = &choices[..] else { return None };
    parts.first().filter(|part| parts.len() == 1 && part.kind.is_term())
}

/// Whether an alternative says nothing that needs a phrase of its own.
fn can_be_inlined(alternative: &Alternative<'_>) -> bool {
    let fits = |part: &Part<'_>| {
        part.kind.takes_a_place()
            || matches!(part.kind, PartKind::Empty | PartKind::Prec(_) | PartKind::Weight(_))
    };
    !alternative.has_early_code() && alternative.parts.iter().all(fits)
}

/// A name without its middle, if it is too long.
fn clipped(name: String) -> String {
    let offsets = || name.char_indices().map(|(offset, _)| offset);
    match (offsets().nth(LONGEST_NAME / 2), offsets().nth_back(LONGEST_NAME / 2)) {
        (Some(head), Some(tail)) if head < tail => format!("{}…{}", &name[..head], &name[tail..]),
        _ => name,
    }
}

/// From symbols to rules.
impl<'a> Lowering<'a> {
    /// Makes the rules of a symbol, if it is an instance that has none yet.
    pub(super) fn expand(&mut self, symbol: Symbol, user: NonterminalId) -> Lowered<()> {
        let Symbol::Nonterminal(id) = symbol else { return Ok(()) };
        let Some(instance) = self.instances.all.get_mut(&id) else { return Ok(()) };
        let nonterminal = self.builder.nonterminal(id);
        let is_inline = nonterminal.origin == Origin::Inline;
        match instance.progress {
            Progress::Unused => (instance.progress, instance.user) = (Progress::Begun, Some(user)),
            Progress::Begun if is_inline => {
                let message =
                    format!("`{}` is inlined in itself, which never ends", nonterminal.name);
                let place = nonterminal.uses.last().copied().unwrap_or(nonterminal.span);
                return Err(Diagnostic::error(message)
                    .at(place)
                    .help("a recursive rule cannot be `%inline`"));
            }
            _ => return Ok(()),
        }
        self.instances.latest = Some(id);
        self.check_depth()?;
        self.instances.postponed.extend((!is_inline).then_some(id));
        if is_inline {
            self.instances.open_inlines += 1;
            let mut choices = Vec::new();
            self.drafts(id, |this, draft| this.choices(draft).map(|more| choices.extend(more)))?;
            self.instances.open_inlines -= 1;
            self.instances
                .all
                .entry(id)
                .and_modify(|it| it.progress = Progress::Inlinable(choices.into()));
        }
        if self.instances.open_inlines == 0 {
            for id in mem::take(&mut self.instances.postponed) {
                self.drafts(id, Self::add)?;
            }
        }
        Ok(())
    }

    /// Hands over each alternative of an instance.
    fn drafts(
        &mut self,
        lhs: NonterminalId,
        mut take: impl FnMut(&mut Self, Draft) -> Lowered<()>,
    ) -> Lowered<()> {
        let span = self.builder.nonterminal(lhs).span;
        match self.instances.all[&lhs].body.clone() {
            Body::Alternatives(alternatives, name, bindings) => {
                let head = Head { lhs, name, bindings };
                for alternative in alternatives {
                    // A group outside a `%rule` has been counted as it was read.
                    if name.is_some() || !head.bindings.0.is_empty() {
                        self.grow(1 + alternative.parts.len(), span)?;
                    }
                    let draft = self.alternative(&head, alternative)?;
                    take(self, draft)?;
                }
            }
            Body::Standard(standard, arguments) => {
                for &(pieces, recipe) in standard.alternatives {
                    self.grow(1 + pieces.len(), span)?;
                    let mut rule = self.builder.new_rule(lhs, span);
                    (rule.origin, rule.recipe) = (Origin::Standard, recipe);
                    rule.rhs = pieces.iter().map(|&it| self.piece(it, lhs, &arguments)).collect();
                    rule.rhs.iter().try_for_each(|&symbol| self.expand(symbol, lhs))?;
                    take(self, Draft::new(rule, Vec::new(), None))?;
                }
            }
        }
        Ok(())
    }

    fn piece(&mut self, piece: Piece, lhs: NonterminalId, arguments: &[Argument<'a>]) -> Symbol {
        match piece {
            Piece::Argument(index) => arguments[index].symbol,
            Piece::Itself => Symbol::Nonterminal(lhs),
            Piece::ItemsIfAny => {
                let span = self.builder.nonterminal(lhs).span;
                let rule = Name { text: library::SEPARATED_ITEMS, span };
                let items = self.called(rule, arguments.to_vec(), false, span);
                self.suffixed(items, '?', span).symbol
            }
        }
    }

    /// The latest instance, the one that first used it, and so on.
    fn users(&self) -> impl Iterator<Item = NonterminalId> {
        let Instances { all, latest, .. } = &self.instances;
        std::iter::successors(*latest, |id| all[id].user.filter(|it| all.contains_key(it)))
    }

    fn check_depth(&self) -> Lowered<()> {
        let Some(outermost) = self.users().nth(DEEPEST_EXPANSION) else { return Ok(()) };
        Err(self.endless().unwrap_or_else(|| {
            let message =
                format!("parameterised rules are nested more than {DEEPEST_EXPANSION} deep");
            Diagnostic::error(message).at(self.builder.nonterminal(outermost).span)
        }))
    }

    /// The error for a call that has led to itself, with larger arguments at each turn.
    pub(super) fn endless(&self) -> Option<Diagnostic> {
        let described = |id| (self.builder.nonterminal(id), self.instances.all[&id].height);
        let mut chain = Vec::from_iter(self.users().map(described));
        chain.reverse();
        chain.iter().enumerate().find_map(|(start, (first, _))| {
            let calls =
                Vec::from_iter(chain[start..].iter().filter(|(it, _)| it.span == first.span));
            let [(one, low), (two, middle), (three, high), ..] = calls[..] else { return None };
            let [one, two, three] = [one, two, three].map(|it| &it.name);
            (low < middle && middle < high).then(|| {
                Diagnostic::error("this expansion never ends")
                    .label(first.span, "its arguments grow at each turn")
                    .help(format!("`{one}` needs `{two}`, which needs `{three}`, and so on"))
            })
        })
    }
}
