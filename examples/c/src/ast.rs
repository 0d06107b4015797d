//! The syntax tree. All of it lives in one `Bump`, lists included, so none of it is dropped.

use std::cell::OnceCell;

pub use example_support::Name;

/// A list in the arena that can grow. The common nodes hold slices, which are smaller.
pub type List<'a, T> = bumpalo::collections::Vec<'a, T>;

/// Two readings of one stretch of text. They share the nodes that they have in common.
#[derive(Debug)]
pub struct Merge<'a, T> {
    /// In the order of their rules. Either may be another merge.
    pub readings: [&'a T; 2],
    /// The first reading that fits the names in scope, or else why none does.
    pub(crate) verdict: OnceCell<Result<&'a T, Misuse<'a>>>,
}

impl<'a, T> Merge<'a, T> {
    /// The reading that the symbol table chose.
    pub fn settled(&self) -> Option<&'a T> {
        self.verdict.get()?.ok()
    }
}

/// An identifier that is not what a reading takes it for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Misuse<'a> {
    AsType(Name<'a>),
    AsValue(Name<'a>),
}

/// An item of a translation unit.
#[derive(Clone, Debug)]
pub enum External<'a> {
    Declaration(&'a Declaration<'a>),
    Function(&'a Function<'a>),
    Asm(List<'a, &'a str>),
}

/// A function's definition.
#[derive(Debug)]
pub struct Function<'a> {
    pub specifiers: List<'a, Specifier<'a>>,
    pub declarator: &'a Declarator<'a>,
    /// Those next to the name in the declarator.
    pub parameters: &'a List<'a, &'a Parameter<'a>>,
    /// The declarations in `int f(a) int a; {}`.
    pub old_parameters: List<'a, &'a Declaration<'a>>,
    pub body: &'a Stmt<'a>,
}

/// An expression. Operators and constants are as they are written.
#[derive(Debug)]
pub enum Expr<'a> {
    Name(Name<'a>),
    Constant(&'a str),
    Strings(&'a [&'a str]),
    /// Also `sizeof` and `_Alignof`.
    Prefix(&'a str, &'a Self),
    Postfix(&'a Self, &'a str),
    /// Also assignments and the comma.
    Binary(&'a Self, &'a str, &'a Self),
    Conditional(&'a Self, Option<&'a Self>, &'a Self),
    Index(&'a Self, &'a Self),
    Call(&'a Self, &'a [&'a Self]),
    Member(&'a Self, Name<'a>),
    Arrow(&'a Self, Name<'a>),
    Cast(&'a TypeName<'a>, &'a Self),
    /// `(T){…}`
    Literal(&'a TypeName<'a>, &'a Self),
    /// `{…}`, as an initializer.
    Braced(&'a [Initializer<'a>]),
    /// The operand of `sizeof(int)` and the like.
    Type(&'a TypeName<'a>),
    Generic(&'a Self, &'a [Association<'a>]),
    /// `({…})`
    Block(&'a Stmt<'a>),
    /// `&&label`
    LabelAddress(Name<'a>),
    VaArg(&'a Self, &'a TypeName<'a>),
    Offsetof(&'a TypeName<'a>, &'a [Designator<'a>]),
    TypesCompatible(&'a TypeName<'a>, &'a TypeName<'a>),
    Merge(&'a Merge<'a, Self>),
}

/// One choice of a `_Generic`. That with no type is the default.
#[derive(Clone, Debug)]
pub struct Association<'a> {
    pub of: Option<&'a TypeName<'a>>,
    pub value: &'a Expr<'a>,
}

/// `.a[1] = value`, between braces.
#[derive(Clone, Debug)]
pub struct Initializer<'a> {
    pub path: &'a [Designator<'a>],
    pub value: &'a Expr<'a>,
}

/// `.name`, `[first]` or `[first ... last]`
#[derive(Clone, Debug)]
pub enum Designator<'a> {
    Member(Name<'a>),
    Index(&'a Expr<'a>, Option<&'a Expr<'a>>),
}

/// A declaration, also of a structure's members.
#[derive(Debug)]
pub enum Declaration<'a> {
    Names(&'a [Specifier<'a>], &'a [Declared<'a>]),
    Assertion(&'a Expr<'a>, &'a [&'a str]),
}

/// One thing that a declaration declares.
#[derive(Clone, Debug)]
pub struct Declared<'a> {
    pub declarator: &'a Declarator<'a>,
    pub attributes: &'a [Specifier<'a>],
    /// The strings of `asm("name")`.
    pub symbol: Option<&'a [&'a str]>,
    /// Its initializer, or a member's width in bits.
    pub value: Option<&'a Expr<'a>>,
}

/// One word or phrase before a declarator.
#[derive(Clone, Debug)]
pub enum Specifier<'a> {
    /// Also `typedef`, `inline` and `_Noreturn`.
    Storage(Name<'a>),
    Qualifier(&'a str),
    Basic(&'a str),
    TypedefName(Name<'a>),
    Tagged(&'a Tagged<'a>),
    Atomic(&'a TypeName<'a>),
    Typeof(&'a Expr<'a>),
    Alignas(&'a Expr<'a>),
    Attributes(&'a [Attribute<'a>]),
}

/// A `struct`, `union` or `enum`.
#[derive(Debug)]
pub struct Tagged<'a> {
    pub keyword: &'a str,
    pub attributes: List<'a, Specifier<'a>>,
    pub tag: Option<Name<'a>>,
    pub body: Body<'a>,
}

/// What stands between the braces of a [`Tagged`].
#[derive(Debug)]
pub enum Body<'a> {
    Elsewhere,
    Members(List<'a, &'a Declaration<'a>>),
    Enumerators(List<'a, Enumerator<'a>>),
}

/// One constant of an `enum`.
#[derive(Clone, Debug)]
pub struct Enumerator<'a> {
    pub name: Name<'a>,
    pub attributes: List<'a, Specifier<'a>>,
    pub value: Option<&'a Expr<'a>>,
}

/// One item of `__attribute__((…))`.
#[derive(Clone, Debug)]
pub struct Attribute<'a> {
    pub name: Name<'a>,
    pub arguments: List<'a, &'a Expr<'a>>,
}

/// A name, or the place of one, with what is written around it.
#[derive(Debug)]
pub enum Declarator<'a> {
    Name(Name<'a>),
    Abstract,
    Pointer(&'a [Specifier<'a>], &'a Self),
    Suffixed(&'a Self, &'a Suffix<'a>),
}

impl<'a> Declarator<'a> {
    /// The name that it declares.
    pub fn name(&self) -> Option<Name<'a>> {
        self.layers()
            .find_map(|layer| if let Self::Name(name) = layer { Some(*name) } else { None })
    }

    /// This declarator and those inside it, down to the name.
    pub fn layers(&self) -> impl Iterator<Item = &Self> {
        std::iter::successors(Some(self), |outer| match outer {
            Self::Pointer(_, inner) | Self::Suffixed(inner, _) => Some(inner),
            Self::Name(_) | Self::Abstract => None,
        })
    }
}

/// `[…]` or `(…)` after a declarator.
#[derive(Clone, Debug)]
pub enum Suffix<'a> {
    Array(List<'a, Specifier<'a>>, Option<&'a Expr<'a>>),
    Function { parameters: List<'a, &'a Parameter<'a>>, variadic: bool },
}

/// A function's parameter. A name in an old-style list looks like a typedef name.
#[derive(Debug)]
pub enum Parameter<'a> {
    One(&'a [Specifier<'a>], Declared<'a>),
    Merge(&'a Merge<'a, Self>),
}

/// A type, as in a cast.
#[derive(Debug)]
pub struct TypeName<'a> {
    pub specifiers: &'a [Specifier<'a>],
    pub declarator: &'a Declarator<'a>,
}

/// A statement, or a declaration among statements.
#[derive(Debug)]
pub enum Stmt<'a> {
    Declaration(&'a Declaration<'a>),
    Expression(Option<&'a Expr<'a>>),
    Block(&'a [&'a Self]),
    Labelled(Name<'a>, &'a Self),
    /// `case first ... last:`
    Case(&'a Expr<'a>, Option<&'a Expr<'a>>, &'a Self),
    Default(&'a Self),
    If(&'a Expr<'a>, &'a Self, Option<&'a Self>),
    Switch(&'a Expr<'a>, &'a Self),
    While(&'a Expr<'a>, &'a Self),
    Do(&'a Self, &'a Expr<'a>),
    For(&'a Self, Option<&'a Expr<'a>>, Option<&'a Expr<'a>>, &'a Self),
    Goto(Name<'a>),
    ComputedGoto(&'a Expr<'a>),
    Continue,
    Break,
    Return(Option<&'a Expr<'a>>),
    /// `__attribute__((fallthrough));`
    Attribute(&'a Specifier<'a>),
    LocalLabels(&'a [Name<'a>]),
    /// The template, and the operands after each colon.
    Asm(&'a [&'a str], &'a [List<'a, AsmOperand<'a>>]),
    Merge(&'a Merge<'a, Self>),
}

/// An item after a colon of an `asm` statement.
#[derive(Clone, Debug)]
pub enum AsmOperand<'a> {
    /// `[name] "constraint" (value)`
    Value(Option<Name<'a>>, List<'a, &'a str>, &'a Expr<'a>),
    Clobber(List<'a, &'a str>),
    Label(Name<'a>),
}
