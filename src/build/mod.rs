//! The build step: checks a grammar, and writes its parser for Cargo to compile.

pub(crate) mod code;
mod outputs;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::{env, fmt};

use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::Limit;

use crate::language::file_beside;
use crate::{
    Baseline, Checker, Code, Error, Finding, Language, Lexer, LinearParser, Loader, Severity,
    Source, render,
};

/// More warnings than this are counted and not shown.
const MOST_WARNINGS: usize = 20;

/// The build step of a crate with a generated parser.
///
/// In `build.rs`:
///
/// ```no_run
/// fn main() -> Result<(), onetree::BuildError> {
///     onetree::Build::new("src/calc.y").run()
/// }
/// ```
///
/// In the crate, which needs only `onetree-runtime`:
///
/// ```text
/// mod calc {
///     include!(concat!(env!("OUT_DIR"), "/calc.rs"));
/// }
/// ```
#[derive(Clone, Debug)]
#[must_use = "nothing happens until `run` is called"]
pub struct Build {
    grammar: PathBuf,
    lexer: Option<PathBuf>,
    output: Option<PathBuf>,
    baseline: Option<PathBuf>,
    loader: Loader,
    parser: Option<LinearParser>,
    checker: Checker,
    on_error: Response,
    on_undecided: Response,
    on_warning: Response,
}

/// What a [`Build`] does about one class of finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Response {
    /// Says nothing.
    Allow,
    /// Gives Cargo a warning for each.
    Warn,
    /// Fails the build, with the report that `onetree check` prints.
    Deny,
}

/// Why a [`Build`] failed.
///
/// It prints as the command line does. So does its `Debug`, which `?` in `main` and `unwrap` show.
pub struct BuildError(String);

impl Build {
    /// The default of [`Self::work`].
    pub const DEFAULT_WORK: u64 = 20_000_000;

    /// A build of the `.y` file at a path, which Cargo takes from the package's folder. If a `.l`
    /// file stands beside it, that is compiled in.
    pub fn new(grammar: impl Into<PathBuf>) -> Self {
        let grammar = grammar.into();
        Self {
            lexer: file_beside(&grammar),
            grammar,
            output: None,
            baseline: None,
            loader: Loader::new(),
            parser: None,
            checker: Checker::new().work(Self::DEFAULT_WORK),
            on_error: Response::Deny,
            on_undecided: Response::Warn,
            on_warning: Response::Warn,
        }
    }

    /// Compiles in this `.l` file.
    pub fn lexer(self, path: impl Into<PathBuf>) -> Self {
        Self { lexer: Some(path.into()), ..self }
    }

    /// Compiles in no lexer, even if a `.l` file stands beside the grammar.
    pub fn without_lexer(self) -> Self {
        Self { lexer: None, ..self }
    }

    /// Where to write the code, from `OUT_DIR`. For `calc.y` the default is `calc.rs`. Folders are
    /// made as needed. Two grammars of one build script cannot have the same output.
    pub fn output(self, path: impl Into<PathBuf>) -> Self {
        Self { output: Some(path.into()), ..self }
    }

    /// Accepts the findings in a file that `onetree check --write-baseline` wrote.
    pub fn baseline(self, path: impl Into<PathBuf>) -> Self {
        Self { baseline: Some(path.into()), ..self }
    }

    /// Loads the grammar and the lexer with these options and limits.
    pub fn loader(self, loader: Loader) -> Self {
        Self { loader, ..self }
    }

    /// Generates a parser that takes linear time, for which the crate also needs `onetree-linear`.
    /// The build fails if it has a conflict. It raises no alarm, so the check is not run.
    pub fn parser(self, parser: LinearParser) -> Self {
        Self { parser: Some(parser), ..self }
    }

    /// Bounds the check, in steps. The clock plays no part, so every machine gets one result.
    pub fn work(self, steps: u64) -> Self {
        Self { checker: self.checker.work(steps), ..self }
    }

    /// Raises the check's limit, as [`Checker::max_pairs`] does.
    pub fn max_pairs(self, limit: usize) -> Self {
        Self { checker: self.checker.max_pairs(limit), ..self }
    }

    /// What an error finding does. The default is to deny it.
    pub fn on_error(self, response: Response) -> Self {
        Self { on_error: response, ..self }
    }

    /// What an undecided site does. The default is to warn.
    pub fn on_undecided(self, response: Response) -> Self {
        Self { on_undecided: response, ..self }
    }

    /// What any other warning about the grammar, the lexer or the baseline does. The default is to
    /// warn. If all three classes are allowed, the check is not run.
    pub fn on_warning(self, response: Response) -> Self {
        Self { on_warning: response, ..self }
    }

    /// Checks the grammar and writes its parser. Tells Cargo of the warnings, and to run the build
    /// script again only when the grammar, the lexer or the baseline changes.
    ///
    /// # Errors
    ///
    /// If a file cannot be read or written, has a mistake, or has a finding that is denied. The
    /// output is then left as it was.
    pub fn run(&self) -> Result<(), BuildError> {
        let folder = env::var_os("OUT_DIR").ok_or_else(|| {
            BuildError("error: OUT_DIR is not set: `Build` is for Cargo's build scripts".to_owned())
        })?;
        self.run_in(folder.as_ref(), &mut |instruction| println!("cargo::{instruction}"))
    }

    fn run_in(&self, folder: &Path, tell_cargo: &mut dyn FnMut(String)) -> Result<(), BuildError> {
        for input in [&self.grammar].into_iter().chain(&self.lexer).chain(&self.baseline) {
            tell_cargo(format!("rerun-if-changed={}", render::escaped(&input.to_string_lossy())));
        }
        let language = self.loader.load(Source::read(&self.grammar)?)?;
        let lexer = self.lexer.as_ref().map(Source::read).transpose()?;
        let mut code = code::Code::new(&language, lexer, &self.loader, self.parser)?;

        let mut warnings = self.check(&language, code.lexer.take())?;
        warnings.extend(self.judge(&language.source, &language.warnings())?);
        for (file, diagnostics) in &code.warnings {
            warnings.extend(self.judge(file, diagnostics)?);
        }
        if warnings.len() > MOST_WARNINGS {
            let more = warnings.split_off(MOST_WARNINGS).len();
            warnings.push(format!("and {more} more, which `onetree check` shows"));
        }
        for warning in warnings {
            tell_cargo(format!("warning={}", render::escaped(&warning)));
        }

        let name = Path::new(self.grammar.file_name().unwrap_or_default()).with_extension("rs");
        let output = folder.join(self.output.as_ref().unwrap_or(&name));
        outputs::claim(&output, &self.grammar)?;
        Ok(code.write(&output)?)
    }

    /// Runs the check, and gives a line for each thing to warn of.
    fn check(&self, language: &Language, lexer: Option<Lexer>) -> Result<Vec<String>, BuildError> {
        if self.parser.is_some()
            || [self.on_error, self.on_undecided, self.on_warning] == [Response::Allow; 3]
        {
            return Ok(Vec::new());
        }
        let mut checker = lexer.into_iter().fold(self.checker.clone(), Checker::lexer);
        if let Some(path) = &self.baseline {
            checker = checker.baseline(Baseline::read(path)?);
        }
        let report = checker.check(language)?;
        let findings = report.findings().iter().map(|it| (self.response(it), it.to_string()));
        let stale = self.baseline.iter().flat_map(|path| {
            let line = move |id| format!("{}: entry {id} matches no finding", path.display());
            report.stale_entries().map(move |id| (self.on_warning, line(id)))
        });
        let mut warnings = Vec::new();
        for (response, line) in findings.chain(stale) {
            match response {
                Response::Allow => {}
                Response::Warn => warnings.push(line),
                Response::Deny => return Err(BuildError(report.to_string())),
            }
        }
        Ok(warnings)
    }

    fn response(&self, finding: &Finding) -> Response {
        match (finding.severity(), finding.code()) {
            (Severity::Error, _) => self.on_error,
            (_, Code::PossibleAmbiguity) => self.on_undecided,
            _ => self.on_warning,
        }
    }

    /// Gives a line for each of a file's own warnings that is to be shown.
    fn judge(&self, file: &Source, warnings: &[Diagnostic]) -> Result<Vec<String>, Error> {
        let line = |warning: &Diagnostic| {
            let position = file.position(warning.span().unwrap_or_default().start());
            format!("{}:{position}: {warning}", file.name())
        };
        match self.on_warning {
            Response::Deny if !warnings.is_empty() => Err(Error::within(file, warnings.to_vec())),
            Response::Warn => Ok(warnings.iter().map(line).collect()),
            _ => Ok(Vec::new()),
        }
    }
}

impl From<Error> for BuildError {
    fn from(mut error: Error) -> Self {
        for diagnostic in &mut error.diagnostics {
            let method = diagnostic.limit.map(|limit| match limit {
                Limit::GrammarSize => "loader(Loader::new().max_grammar_size(…))",
                Limit::States => "loader(Loader::new().max_states(…))",
                Limit::LexerSize => "loader(Loader::new().max_lexer_size(…))",
                Limit::Pairs => "max_pairs(…)",
            });
            let advice = |method| format!("`.{method}` raises this limit");
            diagnostic.help.extend(method.map(advice));
        }
        Self(error.to_string())
    }
}

impl fmt::Display for BuildError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl fmt::Debug for BuildError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\n{self}")
    }
}

impl std::error::Error for BuildError {}
