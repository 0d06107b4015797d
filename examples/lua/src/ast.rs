//! The syntax tree. Expressions and blocks live in an [`Arena`], so no depth makes a drop recurse.

pub use example_support::Name;
use onetree_runtime::Span;

/// The memory of a tree.
#[derive(Default)]
pub struct Arena<'a> {
    pub(crate) exps: typed_arena::Arena<Exp<'a>>,
    pub(crate) blocks: typed_arena::Arena<Block<'a>>,
}

/// A sequence of statements, which is a scope.
#[derive(Debug)]
pub struct Block<'a> {
    /// All but a `return`.
    pub stats: Vec<Stat<'a>>,
    /// The values of the `return` that ends it, if one does.
    pub returned: Option<Vec<&'a Exp<'a>>>,
}

/// A statement.
#[derive(Debug)]
pub enum Stat<'a> {
    /// `;`.
    Empty,
    /// `a, b = x, y`.
    Assign(Vec<&'a Exp<'a>>, Vec<&'a Exp<'a>>),
    /// An [`Exp::Call`].
    Call(&'a Exp<'a>),
    /// `::name::`.
    Label(Name<'a>),
    /// `break`.
    Break(Span),
    /// `goto name`.
    Goto(Name<'a>),
    /// `do … end`.
    Do(&'a Block<'a>),
    /// `while condition do … end`.
    While(&'a Exp<'a>, &'a Block<'a>),
    /// `repeat … until condition`.
    Repeat(&'a Block<'a>, &'a Exp<'a>),
    /// The condition and block of the `if` and of each `elseif`, and the block of the `else`.
    If(Vec<(&'a Exp<'a>, &'a Block<'a>)>, Option<&'a Block<'a>>),
    /// `for name = first, last, step do … end`.
    For(Name<'a>, [&'a Exp<'a>; 2], Option<&'a Exp<'a>>, &'a Block<'a>),
    /// `for names in values do … end`.
    ForIn(Vec<Name<'a>>, Vec<&'a Exp<'a>>, &'a Block<'a>),
    /// `function a.b:method(…) … end`.
    Function(Vec<Name<'a>>, Option<Name<'a>>, Function<'a>),
    /// `local function name(…) … end`.
    LocalFunction(Name<'a>, Function<'a>),
    /// `local a, b = x, y`.
    Local(Vec<Local<'a>>, Vec<&'a Exp<'a>>),
}

/// One variable of a `local`.
#[derive(Debug)]
pub struct Local<'a> {
    /// Its name.
    pub name: Name<'a>,
    /// What stands in `<>` after it.
    pub attribute: Option<Attribute>,
}

/// What makes a local variable read-only.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attribute {
    /// `<const>`.
    Const,
    /// `<close>`.
    Close,
}

/// The parameters and the body of a function.
#[derive(Debug)]
pub struct Function<'a> {
    /// Those with a name.
    pub parameters: Vec<Name<'a>>,
    /// Whether `...` follows them.
    pub is_variadic: bool,
    /// The body.
    pub body: &'a Block<'a>,
}

/// An expression.
#[derive(Debug)]
pub enum Exp<'a> {
    /// `nil`.
    Nil,
    /// `true` or `false`.
    Boolean(bool),
    /// `...`.
    Varargs(Span),
    /// A numeral, as it is written.
    Number(Name<'a>),
    /// The bytes that a string stands for.
    String(Vec<u8>),
    /// `function(…) … end`.
    Function(Function<'a>),
    /// `{ … }`.
    Table(Vec<Field<'a>>),
    /// An operator and its operand.
    Unary(Name<'a>, &'a Exp<'a>),
    /// An operator between its operands.
    Binary(&'a Exp<'a>, Name<'a>, &'a Exp<'a>),
    /// `(e)`, which keeps only the first value of `e`.
    Parenthesised(&'a Exp<'a>),
    /// A variable.
    Name(Name<'a>),
    /// `table[key]`.
    Index(&'a Exp<'a>, &'a Exp<'a>),
    /// `table.name`.
    Member(&'a Exp<'a>, Name<'a>),
    /// `function(arguments)`, or `object:method(arguments)`.
    Call(&'a Exp<'a>, Option<Name<'a>>, Vec<&'a Exp<'a>>),
}

/// An entry of a table.
#[derive(Debug)]
pub enum Field<'a> {
    /// `[key] = value`.
    Keyed(&'a Exp<'a>, &'a Exp<'a>),
    /// `name = value`.
    Named(Name<'a>, &'a Exp<'a>),
    /// A value alone.
    Positional(&'a Exp<'a>),
}
