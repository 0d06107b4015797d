//! The usual levels for a family of operators that has none.

use onetree_checker::audit::Fixity;
use onetree_generator::grammar::Associativity;
use onetree_generator::lr::Move;
use onetree_runtime::Symbol;

use super::candidates::around;
use super::change::{Edit, Mark};
use crate::check::search::Sample;
use crate::language::Language;
use crate::read::{Level, Rank, Side};
use crate::syntax::{Production, Syntax};

pub(super) fn is_binary(production: &Production) -> bool {
    matches!(Vec::from_iter(production.symbols())[..], [left @ Symbol::Nonterminal(_), _, right] if left == right)
}

/// A level for each operator on the operand of a sample's reduction, unless one of them has a rank
/// already, or has no usual level: the new levels would then decide for it by chance.
pub(super) fn edits(language: &Language, sample: &Sample) -> Option<Vec<Edit>> {
    let syntax = &language.syntax;
    let mut moves = sample.parting?.moves.into_iter();
    let reduced =
        moves.find_map(|it| if let Move::Reduce(rule) = it { Some(rule) } else { None })?;
    let operand @ Symbol::Nonterminal(top) = syntax.production(reduced).symbols().next_back()?
    else {
        return None;
    };
    let units = syntax.productions.iter().filter(|it| it.lhs == top && it.steps.len() == 1);
    let family: Vec<_> = units.flat_map(Production::nonterminals).chain([top]).collect();
    family.contains(&syntax.production(reduced).lhs).then_some(())?;

    let mut edits = Vec::<Edit>::new();
    for rule in syntax.rule_ids().filter(|&it| family.contains(&syntax.production(it).lhs)) {
        let production = syntax.production(rule);
        let symbols = Vec::from_iter(production.symbols());
        if symbols.first() != Some(&operand) && symbols.last() != Some(&operand) {
            continue;
        }
        production.steps.iter().all(|step| step.ranks == [Rank::default()]).then_some(())?;
        let (level, side) = fixity(syntax, &symbols, operand)?.usual_binding()?;
        let side = if side == Associativity::Right { Side::Right } else { Side::Left };
        let mark = Mark::Rank(Rank { level: Some(Level::Number(level)), side: Some(side) });
        let edit = around(language, rule, mark).pop()?;
        match edits.iter().find(|known| (known.rule, known.member) == (edit.rule, edit.member)) {
            Some(known) => (known.mark == mark).then_some(())?,
            None => edits.push(edit),
        }
    }
    Some(edits)
}

fn fixity<'a>(syntax: &'a Syntax, symbols: &[Symbol], operand: Symbol) -> Option<Fixity<'a>> {
    let spelling = |kind| syntax.names.get(syntax.token(kind).name);
    match *symbols {
        [left, Symbol::Token(kind), right] if left == operand && right == operand => {
            Some(Fixity::Infix(spelling(kind)))
        }
        // A keyword, as `not` or `return`, binds in no one way.
        [Symbol::Token(kind), _] if !spelling(kind).starts_with(char::is_alphabetic) => {
            Some(Fixity::Prefix)
        }
        [_, Symbol::Token(kind), ..]
            if symbols.last() != Some(&operand) && ["(", "[", "."].contains(&spelling(kind)) =>
        {
            Some(Fixity::Postfix)
        }
        _ => None,
    }
}
