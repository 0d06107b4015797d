//! Puts the alternatives of inline symbols in their places, with one copy of a rule for each choice.

use std::rc::Rc;
use std::sync::Arc;

use onetree_runtime::{Span, Symbol};

use super::{Lowered, Lowering};
use crate::Diagnostic;
use crate::grammar::{Action, Inlined, Operand, Origin, Recipe, Referent, Rule};

/// A rule with its mid-rule actions.
#[derive(Clone)]
pub(super) struct Draft {
    pub(super) rule: Rule,
    pub(super) midrules: Vec<Rule>,
    /// The opener of the alternative that it is made from, if there is one.
    pub(super) opener: Option<Span>,
    /// Its rules and symbols, those of all that is inlined in it included.
    size: usize,
}

/// An alternative of an inline nonterminal.
pub(super) struct Choice {
    rule: Arc<Rule>,
    size: usize,
}

impl Draft {
    pub(super) fn new(rule: Rule, midrules: Vec<Rule>, opener: Option<Span>) -> Self {
        Self { size: 1 + rule.rhs.len(), rule, midrules, opener }
    }
}

impl Lowering<'_> {
    /// The choices that a draft gives its inline left side.
    pub(super) fn choices(&mut self, draft: Draft) -> Lowered<Vec<Choice>> {
        let Draft { rule, midrules, .. } = &draft;
        let promise = rule.expectations.shift_reduce.or(rule.expectations.reduce_reduce);
        for (what, place) in [
            ("a mid-rule action", midrules.first().map(|midrule| midrule.span)),
            ("a predicate", rule.predicate.as_ref().map(|predicate| predicate.span)),
            ("`%dprec`", rule.dprec_span),
            ("`%merge`", rule.merge_span),
            ("`%not-before`", rule.not_before_span),
            ("`%expect`", promise.map(|(_, span)| span)),
        ] {
            self.errors.extend(place.map(|span| {
                Diagnostic::error(format!("an `%inline` rule cannot have {what}"))
                    .label(span, "it makes no phrase of its own")
                    .help("move this to the rule that uses it, or take out `%inline`")
            }));
        }
        let choice = |Draft { rule, size, .. }| Choice { rule: Arc::new(rule), size };
        Ok(self.copies(draft)?.into_iter().map(choice).collect())
    }

    /// A copy for each choice among the inline symbols. The last symbol varies fastest.
    pub(super) fn copies(&mut self, draft: Draft) -> Lowered<Vec<Draft>> {
        let options: Vec<Option<Rc<[Choice]>>> =
            draft.rule.rhs.iter().map(|&symbol| self.instances.choices(symbol)).collect();
        if options.iter().all(Option::is_none) {
            return Ok(vec![draft]);
        }
        let count = |at: usize| options[at].as_ref().map_or(1, |choices| choices.len());
        if (0..options.len()).any(|at| count(at) == 0) {
            return Ok(Vec::new());
        }
        let (mut copies, mut taken) = (Vec::new(), vec![0; options.len()]);
        loop {
            let chosen = options.iter().zip(&taken).map(|(it, &index)| Some(&it.as_ref()?[index]));
            let chosen: Vec<_> = chosen.collect();
            let size = draft.size + chosen.iter().flatten().map(|it| it.size).sum::<usize>();
            self.grow(size, draft.rule.span)?;
            let mut copy = Draft { size, ..draft.clone() };
            if !copies.is_empty() {
                self.renew_midrules(&mut copy);
            }
            splice(&mut copy.rule, &chosen);
            self.renumber_early_code(&mut copy);
            copies.push(copy);

            let Some(at) = (0..taken.len()).rfind(|&at| taken[at] + 1 < count(at)) else {
                return Ok(copies);
            };
            taken[at] += 1;
            taken[at + 1..].fill(0);
        }
    }

    /// The nonterminal of a mid-rule action has one use, so each copy needs its own.
    fn renew_midrules(&mut self, draft: &mut Draft) {
        let mut symbols = draft.rule.rhs.iter_mut();
        for midrule in &mut draft.midrules {
            let (old, new) = (midrule.lhs, self.builder.add_midrule(midrule.span));
            let original = self.builder.nonterminal(old).clone();
            let copy = self.builder.nonterminal_mut(new);
            (copy.value_type, copy.type_span) = (original.value_type, original.type_span);
            copy.type_arguments = original.type_arguments;
            midrule.lhs = new;
            if let Some(symbol) = symbols.find(|symbol| **symbol == Symbol::Nonterminal(old)) {
                *symbol = Symbol::Nonterminal(new);
            }
        }
    }

    /// Mid-rule actions and predicates see the stack, on which an inline symbol never stands.
    fn renumber_early_code(&mut self, Draft { rule, midrules, .. }: &mut Draft) {
        let mut predicate = rule.predicate.take();
        let operands = rule.operands();
        let of_midrules = midrules.iter_mut().flat_map(|it| [&mut it.action, &mut it.predicate]);
        for code in of_midrules.chain([&mut predicate]).flatten() {
            self.errors.extend(renumber(code, &operands).err());
        }
        rule.predicate = predicate;
    }
}

/// `chosen` has an entry for each symbol of the right side.
fn splice(rule: &mut Rule, chosen: &[Option<&Choice>]) {
    let has_own_prec = rule.prec_span.is_some();
    for (symbol, choice) in std::mem::take(&mut rule.rhs).into_iter().zip(chosen) {
        let Some(Choice { rule: inner, .. }) = choice else {
            rule.rhs.push(symbol);
            continue;
        };
        rule.inlined.push(Inlined { start: rule.rhs.len(), rule: Arc::clone(inner) });
        rule.rhs.extend(&inner.rhs);
        rule.weight = rule.weight.saturating_add(inner.weight);
        if inner.prec_span.is_some() && !has_own_prec {
            (rule.prec_span, rule.precedence_token) = (inner.prec_span, inner.precedence_token);
        }
        if rule.origin == Origin::Written && (inner.prec_span.is_some() || inner.weight != 0) {
            (rule.origin, rule.extent) = (Origin::Shared, None);
        }
    }
}

fn renumber(code: &mut Action, operands: &[Operand<'_>]) -> Result<(), Diagnostic> {
    code.symbols_before = operands[..code.symbols_before].last().map_or(0, |it| it.range.end);
    for reference in &mut code.references {
        let Referent::Position(position @ 1..) = &mut reference.referent else { continue };
        let Operand { range, inlined, .. } = &operands[*position as usize - 1];
        let is_bare = |rule: &Rule| rule.action.is_none() && rule.recipe == Recipe::Gather;
        if range.len() != 1 || inlined.is_some_and(|rule| !rule.with_inlined().all(is_bare)) {
            return Err(Diagnostic::error("only the final action can refer to an inline symbol")
                .at(reference.span)
                .help("give it a rule that is not `%inline`"));
        }
        *position = range.end as i32;
    }
    Ok(())
}
