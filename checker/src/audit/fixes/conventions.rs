//! How nearly every language binds its operators, known by their spelling or their name.

use onetree_generator::grammar::{Associativity, Grammar};
use onetree_runtime::{Symbol, TokenKind};

/// The usual levels of precedence, the loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    /// `let … in e` and `raise e`, which reach as far to the right as they can.
    Clause,
    Sequence,
    Assignment,
    Arrow,
    Conditional,
    Or,
    LogicalXor,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equality,
    Comparison,
    Shift,
    /// A binary operator that no convention places.
    Other,
    Sum,
    Product,
    Prefix,
    Power,
    /// Two operands side by side.
    Application,
    Postfix,
}

use Binding::*;

/// For each level, its spellings and then its names, without `_`.
const BINARY: &[(Binding, &str, &str)] = &[
    (Sequence, ", ;", "COMMA SEMI SEMICOLON"),
    (Assignment, ":= <- += -= *= /= %= &= |= ^= <<= >>= **=", "ASSIGN ASSIGNMENT BECOMES"),
    (Arrow, "-> => ==>", "ARROW RARROW IMPLIES"),
    (Conditional, "?", "QUESTION QMARK QUESTIONMARK"),
    (Or, "||", "OR OROR LOR LOGOR LOGICALOR ORELSE BOOLEANOR"),
    (LogicalXor, "", "XOR LOGICALXOR"),
    (And, "&&", "AND ANDAND LAND LOGAND LOGICALAND ANDALSO BOOLEANAND"),
    (BitOr, "|", "BITOR BOR BINARYOR BITWISEOR PIPE BAR"),
    (BitXor, "^", "BITXOR BXOR BINARYXOR BITWISEXOR CARET"),
    (BitAnd, "&", "BITAND BAND BINARYAND BITWISEAND AMP AMPERSAND"),
    (Equality, "== != <> === !==", "EQ EQEQ NE NEQ NOTEQ NOTEQUAL ISEQUAL ISNOTEQUAL"),
    (Comparison, "< > <= >=", "LT GT LE GE LEQ GEQ LTE GTE LTEQ GTEQ LESS GREATER LESSEQUAL"),
    (Comparison, "", "GREATEREQUAL LESSTHAN GREATERTHAN LESSEQ GREATEREQ IN IS INSTANCEOF"),
    (Shift, "<< >> >>>", "SHL SHR LSH RSH LSHIFT RSHIFT SHIFTLEFT SHIFTRIGHT LEFTSHIFT RIGHTSHIFT"),
    (Sum, "+ -", "PLUS MINUS ADD SUB SUBTRACT DASH"),
    (Product, "* / % //", "STAR TIMES MUL MULT MULTIPLY ASTERISK SLASH DIV DIVIDE MOD MODULO"),
    (Product, "", "PERCENT REM"),
    (Power, "**", "POW POWER EXP EXPONENT"),
    (Postfix, ".", "DOT PERIOD"),
];

/// Keywords that take all that follows them.
const CLAUSES: &str = "RETURN RAISE THROW YIELD ASSERT PRINT LAMBDA FN FUN LET IF DO";
/// What grammars put around the names of their tokens.
const AFFIXES: &str = "T TK TOK TOKEN KW K OP SYM P";

impl Binding {
    pub(super) fn associativity(self) -> Associativity {
        match self {
            Clause | Assignment | Arrow | Conditional | Prefix | Power => Associativity::Right,
            _ => Associativity::Left,
        }
    }
}

/// Where an operator stands.
#[derive(Clone, Copy, Debug)]
pub enum Fixity<'a> {
    /// Before its operand.
    Prefix,
    /// Between two, with this spelling.
    Infix(&'a str),
    /// After it.
    Postfix,
}

impl Fixity<'_> {
    /// How tightly such an operator usually binds, from 1 up, and to which side.
    pub fn usual_binding(self) -> Option<(i32, Associativity)> {
        let level = match self {
            Self::Prefix => Prefix,
            Self::Postfix => Postfix,
            // These mean one thing in some languages, and another in others.
            Self::Infix("=" | "^") => return None,
            Self::Infix(spelling) => {
                let name = spelling.to_ascii_uppercase();
                BINARY.iter().find(|it| has_word(it.1, spelling) || has_word(it.2, &name))?.0
            }
        };
        Some((level as i32, level.associativity()))
    }
}

/// The conventions, as they apply to one grammar.
#[derive(Debug)]
pub(super) struct Conventions<'a> {
    grammar: &'a Grammar,
    /// The levels of its tokens' spellings.
    present: Vec<Binding>,
}

impl<'a> Conventions<'a> {
    pub(super) fn new(grammar: &'a Grammar) -> Self {
        let tokens = (0..grammar.tokens().len()).map(TokenKind::new);
        let mut present: Vec<_> = tokens.filter_map(|token| listed(grammar, token)).collect();
        present.sort_unstable();
        present.dedup();
        Self { grammar, present }
    }

    /// The level of a token as a binary operator, if a convention gives it one.
    pub(super) fn binary(&self, token: TokenKind) -> Option<Binding> {
        let has = |levels: &[Binding]| levels.iter().any(|level| self.present.contains(level));
        let (symbol, name) = words(self.grammar, token);
        if symbol == Some("=") || symbol.is_none() && ["EQUAL", "EQUALS"].contains(&&*name) {
            let compares = !has(&[Equality]) || has(&[Assignment]) && symbol.is_none();
            return Some(if compares && has(&[Comparison, And]) { Equality } else { Assignment });
        }
        match listed(self.grammar, token)? {
            // Without the other operators on bits, this is a calculator's.
            BitXor if !has(&[BitAnd, BitOr]) => Some(Power),
            level => Some(level),
        }
    }

    /// The level of a rule that begins with these symbols, and ends with its operand.
    pub(super) fn prefix(&self, before: &[Symbol]) -> Binding {
        let opens_cast = |token| {
            let (symbol, name) = words(self.grammar, token);
            symbol == Some("(") || ["LPAREN", "LPAR"].contains(&&*name)
        };
        match *before {
            [Symbol::Token(token)] if has_word(CLAUSES, &words(self.grammar, token).1) => Clause,
            [_] => Prefix,
            [Symbol::Token(token), _, Symbol::Token(_)] if opens_cast(token) => Prefix,
            _ => Clause,
        }
    }
}

fn has_word(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|listed| listed == word)
}

fn listed(grammar: &Grammar, token: TokenKind) -> Option<Binding> {
    let (symbol, name) = words(grammar, token);
    let is_meant = |(_, symbols, names): &&(Binding, &str, &str)| match symbol {
        Some(symbol) => has_word(symbols, symbol),
        None => has_word(names, &name),
    };
    let compound = (symbol.is_none() && name.ends_with("ASSIGN")).then_some(Assignment);
    BINARY.iter().find(is_meant).map(|&(level, ..)| level).or(compound)
}

/// A token's punctuation, if that is what it is, and its name or keyword in capitals.
fn words(grammar: &Grammar, token: TokenKind) -> (Option<&str>, String) {
    let token = &grammar.tokens()[token.index()];
    let literal = token.literal.as_deref().and_then(|text| text.split_whitespace().next());
    let symbol = literal.filter(|text| text.bytes().all(|byte| byte.is_ascii_punctuation()));
    let is_named = !token.spelling.starts_with(['\'', '"']);
    let name = if is_named { &token.spelling } else { literal.unwrap_or_default() };
    let name = name.to_ascii_uppercase();
    (symbol, name.split('_').filter(|part| !has_word(AFFIXES, part)).collect())
}
