//! Finds the parameterised rule that a call means.

use hashbrown::{HashMap, HashSet};

use super::library::LIBRARY;
use crate::Diagnostic;
use crate::diagnostic::counted;
use crate::grammar::Builder;
use crate::reader::syntax::{Entry, File, Name, Template};

/// A parameterised rule.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Callee {
    /// An index into the library.
    Standard(usize),
    /// An index into the file's templates.
    Own(usize),
}

pub(super) struct Templates<'a> {
    own: &'a [Template<'a>],
    /// By name and number of parameters. As in Lrama, the last definition holds.
    callees: HashMap<(&'a str, usize), Callee>,
    /// The number of parameters that each name has last.
    arities: HashMap<&'a str, usize>,
    /// What `%type` says of them.
    types: HashMap<&'a str, &'a str>,
    used: HashSet<Callee>,
}

impl<'a> Templates<'a> {
    pub(super) fn new(file: &'a File<'a>, builder: &Builder, errors: &mut Vec<Diagnostic>) -> Self {
        let standard = LIBRARY.iter().enumerate().filter(|_| file.has_library);
        let standard = standard.map(|(index, it)| ((it.name, it.arity), Callee::Standard(index)));
        let own = file.templates.iter().enumerate();
        let own = own.map(|(index, it)| ((it.name.text, it.parameters.len()), Callee::Own(index)));
        let all: Vec<_> = standard.chain(own).collect();
        for Template { name, .. } in file.templates.iter().filter(|it| it.parameters.is_empty()) {
            if builder.symbol_named(name.text).is_some() {
                let message =
                    format!("`{}` is a symbol already, so it cannot be a `%rule`", name.text);
                errors.push(Diagnostic::error(message).at(name.span));
            }
        }
        let declared = file.entries.iter().flat_map(|entry| match entry {
            Entry::Symbols(_, list, _) => &list[..],
            _ => &[],
        });
        let unclaimed = declared.filter(|it| builder.symbol_named(it.name.text).is_none());
        Self {
            own: &file.templates,
            arities: all.iter().map(|&(signature, _)| signature).collect(),
            callees: all.into_iter().collect(),
            types: unclaimed.filter_map(|it| Some((it.name.text, it.value_type?))).collect(),
            used: HashSet::new(),
        }
    }

    pub(super) fn has_name(&self, name: &str) -> bool {
        self.arities.contains_key(name)
    }

    pub(super) fn find(&mut self, name: &'a str, arity: usize) -> Option<Callee> {
        let callee = *self.callees.get(&(name, arity))?;
        self.used.insert(callee);
        Some(callee)
    }

    pub(super) fn value_type(&self, template: &Template<'a>) -> Option<&'a str> {
        template.value_type.or_else(|| self.types.get(template.name.text).copied())
    }

    /// The error for a call that means none of them.
    pub(super) fn unknown(&self, name: Name<'_>, given: usize, is_symbol: bool) -> Diagnostic {
        let text = name.text;
        match self.arities.get(text) {
            Some(&arity) if !is_symbol || arity > 0 => Diagnostic::error(format!(
                "`{text}` takes {}, but is given {given}",
                counted(arity, "argument")
            ))
            .help("commas part the arguments; as a token, a comma is written `','`"),
            _ if is_symbol => Diagnostic::error(format!("`{text}` takes no arguments"))
                .help("for a group, put a blank before the `(`; as a token, write `'('`"),
            _ => Diagnostic::error(format!("`{text}` is not a parameterised rule"))
                .suggest(text, self.arities.keys().copied())
                .help(format!("define it with `%rule {text}(X): … ;`")),
        }
        .at(name.span)
    }

    pub(super) fn warn_of_unused(&self, builder: &mut Builder) {
        for (index, Template { name, parameters, .. }) in self.own.iter().enumerate() {
            let reason = match self.callees[&(name.text, parameters.len())] {
                _ if self.used.contains(&Callee::Own(index)) => continue,
                Callee::Own(last) if last != index => "a later definition replaces it",
                _ => "no rule uses it",
            };
            let message = format!("the rule `{}` is useless", name.text);
            builder.warn(Diagnostic::warning(message).label(name.span, reason));
        }
    }
}
