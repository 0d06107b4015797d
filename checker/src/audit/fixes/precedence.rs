//! Plans that settle conflicts between a shift and a reduction in the tables.

use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

use onetree_generator::grammar::{Associativity, Grammar};
use onetree_generator::lr::Item;
use onetree_runtime::{NonterminalId, RuleId, Symbol, TokenKind};

use super::conventions::{Binding, Conventions};
use super::ladder::Name;
use super::plan::Plan;
use crate::audit::declarations::distinct;

/// A rule that may be reduced on a token with which an item may go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Contest {
    pub(super) rule: RuleId,
    pub(super) token: TokenKind,
    pub(super) item: Item,
}

/// Gives levels to the operators of one nonterminal that lack them.
pub(super) struct Operators<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) conventions: &'a Conventions<'a>,
    pub(super) operand: NonterminalId,
    /// A contest that is to go against convention.
    pub(super) reversed: Option<Contest>,
}

impl Operators<'_> {
    pub(super) fn plan(&self, contests: &[Contest], mut plan: Plan) -> Plan {
        let grammar = self.grammar;
        // A token that stands for several operators takes the level of the loosest.
        let mut tokens = BTreeMap::new();
        for contest in contests {
            let own = (self.of_token(contest.token, contest.item.rule), contest.item.rule);
            tokens.entry(contest.token).and_modify(|it| *it = own.min(*it)).or_insert(own);
        }
        for (&token, &(binding, rule)) in &tokens {
            let name = Name::Token(token);
            // The author may have given the level to the rule, and not to its token.
            let meant = plan.rule_level(grammar, rule).filter(|_| self.ends_with_operand(rule));
            if plan.token_level(grammar, token).is_none()
                && !meant.is_some_and(|level| plan.ladder.join(level, name.clone()))
            {
                self.place(&mut plan, name, binding);
            }
        }
        let mut stand_ins = BTreeMap::new();
        for rule in distinct(contests.iter().map(|contest| contest.rule)) {
            let binding = self.of_rule(rule);
            let own = grammar.rule(rule).precedence_token;
            let is_authors =
                |token: TokenKind| grammar.tokens()[token.index()].precedence.is_some();
            let fits = |token| tokens.get(&token).is_none_or(|&(it, _)| it == binding);
            let operator = self.operator(rule).filter(|token| tokens.contains_key(token));
            match own.filter(|&token| fits(token) || is_authors(token)) {
                _ if plan.precs.contains_key(&rule) || !grammar.rule(rule).is_in_the_text() => {}
                Some(token) if plan.token_level(grammar, token).is_some() => {}
                Some(token) if operator.is_none() && self.is_its_own(rule, token) => {
                    self.place(&mut plan, Name::Token(token), binding);
                }
                _ => {
                    let name = operator.map(Name::Token).unwrap_or_else(|| {
                        let new = || self.stand_in(&mut plan, binding);
                        stand_ins.entry(binding).or_insert_with(new).clone()
                    });
                    plan.precs.insert(rule, name);
                }
            }
        }
        plan
    }

    /// Whether two rules are binary operators that convention puts on one level.
    pub(super) fn are_alike(&self, rules: [RuleId; 2]) -> bool {
        let level = |rule| {
            let is_binary = self.symbols(rule).first() == Some(&Symbol::Nonterminal(self.operand));
            (is_binary && self.ends_with_operand(rule)).then(|| self.of_rule(rule))
        };
        level(rules[0]).is_some() && level(rules[0]) == level(rules[1])
    }

    /// Whether a rule's level is that of an operator of another nonterminal, as in
    /// `exp "handle" match`. It then says nothing of where this operand ends.
    pub(super) fn has_foreign_level(&self, rule: RuleId) -> bool {
        let lhs = self.grammar.rule(rule).lhs;
        lhs != self.operand && self.symbols(rule).first() == Some(&Symbol::Nonterminal(lhs))
    }

    /// Whether a token may take the level of a rule: it is the rule's `%prec`, or its only token.
    fn is_its_own(&self, rule: RuleId, token: TokenKind) -> bool {
        let rule = self.grammar.rule(rule);
        rule.prec_span.is_some()
            || matches!(rule.rhs[..], [only, _] if only == Symbol::Token(token))
    }

    fn stand_in(&self, plan: &mut Plan, binding: Binding) -> Name {
        let wish = match binding {
            Binding::Clause => "CLAUSE",
            Binding::Prefix => "UNARY",
            Binding::Application => "APPLY",
            _ => "OPERATOR",
        };
        let name = plan.ladder.fresh(self.grammar, wish);
        self.place(plan, name.clone(), binding);
        name
    }

    fn place(&self, plan: &mut Plan, name: Name, mut binding: Binding) {
        let mut associativity = binding.associativity();
        if let Some(Contest { rule, token, item }) = self.reversed {
            let pair = [self.of_rule(rule), self.of_token(token, item.rule)];
            if pair == [binding; 2] {
                let is_left = associativity == Associativity::Left;
                associativity = if is_left { Associativity::Right } else { Associativity::Left };
            } else if let Some(position) = pair.iter().position(|&it| it == binding) {
                binding = pair[1 - position];
            }
        }
        plan.ladder.place(name, binding, associativity);
    }

    /// The symbols of a rule, without its mid-rule actions.
    fn symbols(&self, rule: RuleId) -> Vec<Symbol> {
        let is_action = |symbol: &Symbol| match *symbol {
            Symbol::Nonterminal(id) => self.grammar.nonterminals()[id.index()].is_midrule(),
            Symbol::Token(_) => false,
        };
        self.grammar.rule(rule).rhs.iter().copied().filter(|it| !is_action(it)).collect()
    }

    fn ends_with_operand(&self, rule: RuleId) -> bool {
        self.grammar.rule(rule).rhs.last() == Some(&Symbol::Nonterminal(self.operand))
    }

    /// The token after the first operand of a rule that begins with one.
    fn operator(&self, rule: RuleId) -> Option<TokenKind> {
        match self.symbols(rule)[..] {
            [Symbol::Nonterminal(id), Symbol::Token(token), ..] if id == self.operand => {
                Some(token)
            }
            _ => None,
        }
    }

    /// The level of a rule that ends with an operand.
    pub(super) fn of_rule(&self, rule: RuleId) -> Binding {
        let symbols = self.symbols(rule);
        let operand = Symbol::Nonterminal(self.operand);
        match (self.operator(rule), &symbols[..]) {
            (Some(token), _) => self.of_token(token, rule),
            (None, &[first, _]) if first == operand => Binding::Application,
            (None, &[first, _, ..]) if first == operand => Binding::Other,
            (None, _) => self.conventions.prefix(&symbols[..symbols.len() - 1]),
        }
    }

    /// The level of a token with which a rule goes on after its first operand.
    fn of_token(&self, token: TokenKind, rule: RuleId) -> Binding {
        let symbols = self.symbols(rule);
        let is_binary = symbols.len() > 2 && matches!(symbols.last(), Some(Symbol::Nonterminal(_)));
        match (self.operator(rule), is_binary, self.ends_with_operand(rule)) {
            (None, false, true) => Binding::Application,
            (_, false, _) => Binding::Postfix,
            (None, true, _) => Binding::Other,
            (Some(_), true, true) => self.conventions.binary(token).unwrap_or(Binding::Other),
            // What follows is a name or a type, as in `e "->" field`.
            (Some(_), true, false) => match self.conventions.binary(token) {
                None | Some(Binding::Arrow) => Binding::Postfix,
                Some(binding) => binding,
            },
        }
    }
}

/// Makes the rules of some contests rank below their tokens, or above them. `all` are the
/// grammar's contests.
pub(super) fn rank_rules(
    grammar: &Grammar,
    (contests, all): (&[Contest], &[Contest]),
    end: Ordering,
    mut plan: Plan,
) -> Plan {
    let tokens = distinct(contests.iter().map(|contest| contest.token));
    let bare: Vec<_> =
        tokens.iter().filter(|&&it| plan.token_level(grammar, it).is_none()).collect();
    // A rule that ends with one of the tokens would else take its new level.
    let is_touched = |contest: &&Contest| {
        let own = plan.prec(grammar, contest.rule);
        bare.iter().any(|&&token| own == Some(Name::Token(token)))
    };
    let rules = contests.iter().chain(all.iter().filter(is_touched)).map(|contest| contest.rule);
    let rules: BTreeSet<_> = rules
        .filter(|&rule| grammar.rule(rule).is_in_the_text())
        .filter(|&rule| plan.rule_level(grammar, rule).is_none())
        .collect();
    if !rules.is_empty() {
        let side = if end == Ordering::Less { "BELOW" } else { "ABOVE" };
        let is_word = |name: &&str| name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_');
        let name = match tokens[..] {
            [token] => Some(grammar.spelling(Symbol::Token(token))).filter(is_word),
            _ => None,
        };
        let name = plan.ladder.fresh(grammar, &format!("{side}_{}", name.unwrap_or("SHIFT")));
        plan.ladder.extend(vec![name.clone()], end);
        plan.precs.extend(rules.into_iter().map(|rule| (rule, name.clone())));
    }
    plan.ladder.extend(bare.into_iter().map(|&token| Name::Token(token)).collect(), end.reverse());
    plan
}

/// Keeps the rules of some contests from ending before their tokens.
pub(super) fn forbid(grammar: &Grammar, contests: &[Contest], mut plan: Plan) -> Option<Plan> {
    for contest in contests {
        grammar.rule(contest.rule).is_in_the_text().then_some(())?;
        plan.not_before.entry(contest.rule).or_default().insert(contest.token);
    }
    Some(plan)
}
