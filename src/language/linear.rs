//! The tables of the parsers that take linear time.

use onetree_checker::linear::{Construction, LinearParser};
use onetree_runtime::internal::LinearTable;

use super::{Language, Loader};
use crate::Error;

impl Loader {
    /// A parser's table with its conflicts. It fails only past the limit on states.
    pub(crate) fn construct(
        &self,
        language: &Language,
        parser: LinearParser,
    ) -> Result<Construction, Error> {
        language.expect_yacc("given another parser")?;
        let construction =
            parser.construct(&language.grammar, &language.automaton, self.max_states);
        construction.map_err(|error| Error::within(&language.source, [error]))
    }

    /// The same, where a conflict is an error.
    pub(crate) fn linear_table(
        &self,
        language: &Language,
        parser: LinearParser,
    ) -> Result<LinearTable, Error> {
        let construction = self.construct(language, parser)?;
        construction.table(&language.grammar).ok_or_else(|| {
            let conflicts = construction.conflicts.into_iter();
            Error::within(&language.source, conflicts.map(|conflict| conflict.diagnostic))
        })
    }
}
