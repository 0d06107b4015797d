//! The syntax tree. Nodes own their lists, and point to each other within an [`Arena`].

pub use example_support::Name;

/// Holds the nodes of trees, and drops them all at once.
#[derive(Default)]
pub struct Arena<'a> {
    pub(crate) exps: typed_arena::Arena<Exp<'a>>,
    pub(crate) pats: typed_arena::Arena<Pat<'a>>,
    pub(crate) tys: typed_arena::Arena<Ty<'a>>,
    pub(crate) decs: typed_arena::Arena<Dec<'a>>,
    pub(crate) strexps: typed_arena::Arena<StrExp<'a>>,
    pub(crate) sigexps: typed_arena::Arena<SigExp<'a>>,
}

/// A value identifier, which may be qualified.
#[derive(Clone, Copy, Debug)]
pub struct Var<'a> {
    pub name: Name<'a>,
    /// Whether `op` stands before it.
    pub op: bool,
}

/// A constant, as it is written.
#[derive(Clone, Copy, Debug)]
pub enum Constant<'a> {
    Int(&'a str),
    Word(&'a str),
    Real(&'a str),
    Char(&'a str),
    String(&'a str),
}

/// An expression.
#[derive(Debug)]
pub enum Exp<'a> {
    Constant(Constant<'a>),
    Var(Var<'a>),
    /// `#label`
    Selector(Name<'a>),
    Record(Vec<(Name<'a>, &'a Self)>),
    /// `(a, b)`, or `()`
    Tuple(Vec<&'a Self>),
    List(Vec<&'a Self>),
    /// `(a; b)`
    Sequence(Vec<&'a Self>),
    Let(Vec<&'a Dec<'a>>, Vec<&'a Self>),
    Apply(&'a Self, &'a Self),
    Infix(&'a Self, Name<'a>, &'a Self),
    Typed(&'a Self, &'a Ty<'a>),
    Andalso(&'a Self, &'a Self),
    Orelse(&'a Self, &'a Self),
    Handle(&'a Self, Vec<MatchRule<'a>>),
    Raise(&'a Self),
    If(&'a Self, &'a Self, &'a Self),
    While(&'a Self, &'a Self),
    Case(&'a Self, Vec<MatchRule<'a>>),
    Fn(Vec<MatchRule<'a>>),
}

/// `pat => exp`
#[derive(Debug)]
pub struct MatchRule<'a> {
    pub pat: &'a Pat<'a>,
    pub exp: &'a Exp<'a>,
}

/// A pattern.
#[derive(Debug)]
pub enum Pat<'a> {
    Wildcard,
    Constant(Constant<'a>),
    /// A variable, or a constructor with no argument.
    Var(Var<'a>),
    Record(Vec<(Name<'a>, &'a Self)>),
    /// `{a, b, ...}`
    FlexibleRecord(Vec<(Name<'a>, &'a Self)>),
    Tuple(Vec<&'a Self>),
    List(Vec<&'a Self>),
    Constructed(Name<'a>, &'a Self),
    Infix(&'a Self, Name<'a>, &'a Self),
    Typed(&'a Self, &'a Ty<'a>),
    /// `name : ty as pat`
    Layered(Name<'a>, Option<&'a Ty<'a>>, &'a Self),
}

/// A type.
#[derive(Debug)]
pub enum Ty<'a> {
    Var(Name<'a>),
    Record(Vec<(Name<'a>, &'a Self)>),
    /// `int`, `'a list` or `('a, 'b) map`
    Applied(Vec<&'a Self>, Name<'a>),
    Tuple(Vec<&'a Self>),
    Function(&'a Self, &'a Self),
}

/// A declaration of the core, of a structure or of the top level.
#[derive(Debug)]
pub enum Dec<'a> {
    /// The scoped type variables, and the bindings.
    Val(Vec<Name<'a>>, Vec<ValBind<'a>>),
    /// The scoped type variables, and each function's clauses.
    Fun(Vec<Name<'a>>, Vec<Vec<Clause<'a>>>),
    Type(Vec<TypBind<'a>>),
    /// With the bindings after `withtype`.
    Datatype(Vec<DatBind<'a>>, Vec<TypBind<'a>>),
    /// `datatype t = datatype u`
    Replication(Name<'a>, Name<'a>),
    Abstype(Vec<DatBind<'a>>, Vec<TypBind<'a>>, Vec<&'a Self>),
    Exception(Vec<ExBind<'a>>),
    Local(Vec<&'a Self>, Vec<&'a Self>),
    Open(Vec<Name<'a>>),
    Fixity(Fixity, Vec<Name<'a>>),
    Structure(Vec<(Name<'a>, &'a StrExp<'a>)>),
    Signature(Vec<(Name<'a>, &'a SigExp<'a>)>),
    Functor(Vec<FunBind<'a>>),
    /// An expression at the top level, which binds `it`.
    It(&'a Exp<'a>),
}

/// How an identifier takes its operands. Levels run from 0 to 9.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixity {
    Nonfix,
    Left(u8),
    Right(u8),
}

/// `rec pat = exp`
#[derive(Debug)]
pub struct ValBind<'a> {
    pub rec: bool,
    pub pat: &'a Pat<'a>,
    pub exp: &'a Exp<'a>,
}

/// `name arguments : result = body`. The operands of an infix name are one tuple.
#[derive(Debug)]
pub struct Clause<'a> {
    pub name: Name<'a>,
    pub arguments: Vec<&'a Pat<'a>>,
    pub result: Option<&'a Ty<'a>>,
    pub body: &'a Exp<'a>,
}

/// `('a, 'b) name`, where a type is declared.
#[derive(Debug)]
pub struct TypeName<'a> {
    pub parameters: Vec<Name<'a>>,
    pub name: Name<'a>,
}

/// `name = ty`
pub type TypBind<'a> = (TypeName<'a>, &'a Ty<'a>);

/// `name = A | B of ty`
#[derive(Debug)]
pub struct DatBind<'a> {
    pub name: TypeName<'a>,
    pub constructors: Vec<Constructor<'a>>,
}

/// `name of argument`
#[derive(Debug)]
pub struct Constructor<'a> {
    pub name: Name<'a>,
    pub argument: Option<&'a Ty<'a>>,
}

/// One exception of a declaration.
#[derive(Debug)]
pub enum ExBind<'a> {
    New(Constructor<'a>),
    Alias(Name<'a>, Name<'a>),
}

/// A structure expression.
#[derive(Debug)]
pub enum StrExp<'a> {
    Named(Name<'a>),
    Struct(Vec<&'a Dec<'a>>),
    Ascribed(&'a Self, Ascription<'a>),
    /// A functor and its argument.
    Applied(Name<'a>, &'a Self),
    Let(Vec<&'a Dec<'a>>, &'a Self),
}

/// `: sigexp` or `:> sigexp`
#[derive(Debug)]
pub enum Ascription<'a> {
    Transparent(&'a SigExp<'a>),
    Opaque(&'a SigExp<'a>),
}

/// A signature expression.
#[derive(Debug)]
pub enum SigExp<'a> {
    Named(Name<'a>),
    Sig(Vec<Spec<'a>>),
    Where(&'a Self, Vec<TypBind<'a>>),
}

/// A specification in a signature.
#[derive(Debug)]
pub enum Spec<'a> {
    Val(Vec<(Name<'a>, &'a Ty<'a>)>),
    Type(Vec<TypeName<'a>>),
    Eqtype(Vec<TypeName<'a>>),
    Abbreviation(Vec<TypBind<'a>>),
    Datatype(Vec<DatBind<'a>>, Vec<TypBind<'a>>),
    Replication(Name<'a>, Name<'a>),
    Exception(Vec<Constructor<'a>>),
    Structure(Vec<(Name<'a>, &'a SigExp<'a>)>),
    Include(&'a SigExp<'a>),
    /// `include A B`
    IncludeAll(Vec<Name<'a>>),
    SharingTypes(Vec<Name<'a>>),
    SharingStructures(Vec<Name<'a>>),
}

/// `name (parameter : sig) = body`. With no parameter, `sig` is open in the body.
#[derive(Debug)]
pub struct FunBind<'a> {
    pub name: Name<'a>,
    pub parameter: Option<Name<'a>>,
    pub sig: &'a SigExp<'a>,
    pub body: &'a StrExp<'a>,
}
