//! flex's `%option` lines.

use crate::Diagnostic;
use crate::lexer::text::Piece;

/// The options that change no token.
const OTHERS: &str = "7bit 8bit align always-interactive array backup batch bison-bridge \
    bison-locations bufsize c++ debug default ecs emit extra-type fast full header header-file \
    input interactive line main meta-ecs never-interactive outfile perf-report pointer post-action \
    pre-action prefix read reentrant reject rewrite stack stdinit stdout tables-file tables-verify \
    unistd unput user-init verbose warn yy_pop_state yy_push_state yy_scan_buffer yy_scan_bytes \
    yy_scan_string yy_top_state yyalloc yyclass yydecl yyfree yyget_column yyget_debug yyget_extra \
    yyget_in yyget_leng yyget_lineno yyget_lloc yyget_lval yyget_out yyget_text yyinput yylineno \
    yylmax yymore yypanic yyread yyrealloc yyset_column yyset_debug yyset_extra yyset_in \
    yyset_lineno yyset_lloc yyset_lval yyset_out yyterminate yyunput yywrap";
const OF_PATTERNS: [&str; 6] =
    ["caseless", "case-insensitive", "caseful", "case-sensitive", "lex-compat", "posix-compat"];

/// The options that change what a pattern means.
#[derive(Clone, Copy, Default)]
pub(super) struct Options {
    pub(super) ignore_case: bool,
    /// Definitions get no brackets, and counts bind as with `posix`.
    pub(super) lex: bool,
    /// A count such as `{2}` repeats all that stands before it.
    pub(super) posix: bool,
}

impl Options {
    /// Reads what follows `%option`. Gives a warning for each option that flex lacks.
    pub(super) fn read(&mut self, line: Piece<'_>) -> Vec<Diagnostic> {
        let mut warnings = Vec::new();
        let mut rest = line.trim_start();
        while !rest.text.is_empty() && !rest.text.starts_with('/') {
            let length = match rest.text.strip_prefix('"') {
                Some(value) => value.find('"').map(|close| close + 2),
                None if rest.text.starts_with('=') => Some(1),
                None => rest.text.find(|next: char| next.is_whitespace() || next == '='),
            };
            let word = rest.slice(..length.unwrap_or(rest.text.len()));
            if !word.text.starts_with(['"', '=']) {
                warnings.extend(self.set(word));
            }
            rest = rest.after(word).trim_start();
        }
        warnings
    }

    fn set(&mut self, word: Piece<'_>) -> Option<Diagnostic> {
        let lowercase = word.text.to_ascii_lowercase();
        let name = lowercase.trim_start_matches("no");
        let on = (lowercase.len() - name.len()).is_multiple_of("nono".len());
        match name {
            "caseless" | "case-insensitive" => self.ignore_case = on,
            "caseful" | "case-sensitive" => self.ignore_case = !on,
            "lex-compat" => self.lex = on,
            "posix-compat" => self.posix = on,
            _ if OTHERS.split(' ').any(|other| other == name) => {}
            _ => {
                let message = format!("flex has no option `{}`, so it is ignored", word.text);
                let known = OTHERS.split(' ').chain(OF_PATTERNS);
                return Some(Diagnostic::warning(message).at(word.span()).suggest(name, known));
            }
        }
        None
    }
}
