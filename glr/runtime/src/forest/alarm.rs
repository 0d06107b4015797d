//! An ambiguity that no declaration decides, as data.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Write};
use core::ops::Range;

use crate::{NonterminalId, RuleId, SiteId, Span, Symbol, Tables, TokenKind, Tree};

/// Two readings of one stretch of input that no declaration decides.
///
/// ```
/// # use onetree::{Loader, Source, runtime::{Error, Parser}};
/// # let language = Loader::new().load(Source::new("", "%token N %% sum: N | sum '+' sum ;"))?;
/// # let lexer = Loader::new().lexer(&language, &Source::new("", "%%\n[0-9]+ \"N\""))?;
/// # let tables = language.tables();
/// let errors = Parser::new(tables).recognize(lexer.scan("1+2+3")).unwrap_err();
/// let Error::Ambiguity(alarm) = &errors[0] else { panic!() };
/// assert_eq!(alarm.span().range(), 0..5);
/// assert_eq!(tables.rule_text(alarm.rules()[0]), "sum: sum '+' sum");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Alarm {
    pub(crate) tables: Tables,
    pub(crate) rules: [RuleId; 2],
    pub(crate) readings: [Tree; 2],
    pub(crate) start: NonterminalId,
    pub(crate) lookahead: TokenKind,
}

impl Alarm {
    /// The site, by the id that `onetree check` prints.
    pub fn site(&self) -> SiteId {
        self.tables.site_id(self.rules)
    }

    /// The nonterminal at which the readings meet.
    pub fn nonterminal(&self) -> NonterminalId {
        self.tables.rule_nonterminal(self.rules[0])
    }

    /// The top rules of the readings, the lower first. They are equal where one rule splits the
    /// input in two ways.
    pub fn rules(&self) -> [RuleId; 2] {
        self.rules
    }

    /// A tree for each of the rules.
    pub fn readings(&self) -> &[Tree; 2] {
        &self.readings
    }

    /// The bytes of the ambiguous phrase.
    pub fn span(&self) -> Span {
        self.readings[0].root().span()
    }

    /// The positions of its tokens.
    pub fn tokens(&self) -> Range<usize> {
        self.readings[0].root().tokens()
    }

    /// The tables, which know the names and lines of the rules.
    pub fn tables(&self) -> &Tables {
        &self.tables
    }

    /// One line of JSON, without its newline, for `onetree check --alarms`. It holds the grammar's
    /// names for the tokens, and none of the input's text.
    pub fn log_line(&self) -> String {
        let name = |symbol| JsonString(self.tables.spelling(symbol));
        let leaves = self.readings[0].nodes().filter(|(_, node)| node.rule().is_none());
        let phrase: Vec<String> =
            leaves.map(|(_, leaf)| alloc::format!("{}", name(leaf.symbol()))).collect();
        alloc::format!(
            r#"{{"schema":1,"site":"{}","nonterminal":{},"start":{},"phrase":[{}],"lookahead":{}}}"#,
            self.site(),
            name(Symbol::Nonterminal(self.nonterminal())),
            name(Symbol::Nonterminal(self.start)),
            phrase.join(","),
            name(Symbol::Token(self.lookahead)),
        )
    }
}

impl fmt::Display for Alarm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.tables.spelling(Symbol::Nonterminal(self.nonterminal()));
        let [(one, one_line), (other, other_line)] =
            self.rules.map(|rule| (self.tables.rule_text(rule), self.tables.rule_line(rule)));
        write!(
            formatter,
            "ambiguous `{name}` (site {}): `{one}` (grammar line {one_line})",
            self.site()
        )?;
        if self.rules[0] == self.rules[1] {
            formatter.write_str(" splits it in two ways")
        } else {
            write!(formatter, " and `{other}` (grammar line {other_line}) both match")
        }
    }
}

impl core::error::Error for Alarm {}

struct JsonString<'s>(&'s str);

impl fmt::Display for JsonString<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_char('"')?;
        for character in self.0.chars() {
            match character {
                '"' | '\\' => write!(formatter, "\\{character}")?,
                _ if character.is_control() => write!(formatter, "\\u{:04x}", character as u32)?,
                _ => formatter.write_char(character)?,
            }
        }
        formatter.write_char('"')
    }
}
