//! Which identifiers are infix, scope by scope.

use std::collections::HashMap;

use crate::ast::Fixity;

/// The fixities of the Basis Library's top level.
const BASIS: [(Fixity, &str); 6] = [
    (Fixity::Left(7), "* / div mod"),
    (Fixity::Left(6), "+ - ^"),
    (Fixity::Right(5), ":: @"),
    (Fixity::Left(4), "= <> > >= < <="),
    (Fixity::Left(3), ":= o"),
    (Fixity::Left(0), "before"),
];

pub(crate) struct Fixities<'a> {
    current: HashMap<&'a str, Fixity>,
    /// For each open scope: the names that it declares, with what they were before.
    scopes: Vec<Vec<(&'a str, Option<Fixity>)>>,
}

impl<'a> Fixities<'a> {
    pub(crate) fn basis() -> Self {
        let each = |(fixity, names): (_, &'a str)| names.split(' ').map(move |name| (name, fixity));
        Self { current: BASIS.into_iter().flat_map(each).collect(), scopes: Vec::new() }
    }

    /// What is declared for a name, if anything.
    pub(crate) fn of(&self, name: &str) -> Option<Fixity> {
        self.current.get(name).copied()
    }

    pub(crate) fn declare(&mut self, name: &'a str, fixity: Fixity) {
        let before = self.current.insert(name, fixity);
        if let Some(scope) = self.scopes.last_mut() {
            scope.push((name, before));
        }
    }

    pub(crate) fn enter(&mut self) {
        self.scopes.push(Vec::new());
    }

    pub(crate) fn leave(&mut self) {
        for (name, before) in self.scopes.pop().into_iter().flatten().rev() {
            match before {
                Some(fixity) => self.current.insert(name, fixity),
                None => self.current.remove(name),
            };
        }
    }

    /// Leaves both parts of `local … in … end`. What the second declares lives on.
    pub(crate) fn leave_local(&mut self) {
        let names = self.scopes.last().into_iter().flatten();
        let public: Vec<_> = names.map(|&(name, _)| (name, self.current[name])).collect();
        self.leave();
        self.leave();
        for (name, fixity) in public {
            self.declare(name, fixity);
        }
    }
}
