/* C11 after annex A of the standard, with the GNU extensions that glibc's headers use: attributes,
 * asm, typeof, statement expressions and the built-ins that take a type. It reads preprocessed
 * text. The actions build the tree of examples/c.
 *
 * The lexer cannot tell a typedef name from any other, so these have two readings:
 *
 *   T * p;   T (x);                 a declaration, or an expression statement
 *   (T)-a    (T)(a)   (T)&a         a cast, or an operation on a bracketed variable
 *   sizeof(T)   typeof(T)           a type, or an expression
 *   int f(int (T));                 a function that takes T, or a parameter named T
 *
 * Each `%merge` keeps both, for a symbol table to choose from. The readings of a cast meet at the
 * operator that follows it, or at a looser one: `a * (T) - b` merges at `additive`. */

%code {
use crate::ast::*;
use crate::builder::*;
use example_support::Problem;
}
%glr-parser
%parse-param { cx: &Builder<'a> }
%define api.error.type {Problem}

%token ALIGNAS "_Alignas" ALIGNOF "_Alignof" ATOMIC "_Atomic" AUTO "auto" BOOL "_Bool"
       BREAK "break" CASE "case" CHAR "char" COMPLEX "_Complex" CONST "const" CONTINUE "continue"
       DEFAULT "default" DO "do" DOUBLE "double" ELSE "else" ENUM "enum" EXTERN "extern"
       FLOAT "float" FOR "for" GENERIC "_Generic" GOTO "goto" IF "if" INLINE "inline" INT "int"
       LONG "long" NORETURN "_Noreturn" REGISTER "register" RESTRICT "restrict" RETURN "return"
       SHORT "short" SIGNED "signed" SIZEOF "sizeof" STATIC "static" STATIC_ASSERT "_Static_assert"
       STRUCT "struct" SWITCH "switch" THREAD_LOCAL "_Thread_local" TYPEDEF "typedef" UNION "union"
       UNSIGNED "unsigned" VOID "void" VOLATILE "volatile" WHILE "while"
%token ASM "asm" ATTRIBUTE "__attribute__" AUTO_TYPE "__auto_type" IMAG "__imag__" INT128 "__int128"
       LABEL "__label__" REAL "__real__" TYPEOF "typeof" OFFSETOF "__builtin_offsetof"
       TYPES_COMPATIBLE "__builtin_types_compatible_p" VA_ARG "__builtin_va_arg"
%token ID "identifier" INTEGER "integer" FLOATING "floating constant" CHARACTER "character"
       STRING "string"

/* An `else` belongs to the nearest `if`. */
%precedence "if"
%precedence "else"

%type <Name<'a>> name attribute_name
%type <&'a Expr<'a>> primary postfix unary cast multiplicative additive shift relational equality
%type <&'a Expr<'a>> bit_and bit_xor bit_or logical_and logical_or conditional assignment expression
%type <&'a Expr<'a>> type_or_expression initializer braced
%type <Option<&'a Expr<'a>>> bound
%type <List<'a, &'a str>> strings
%type <Association<'a>> association
%type <Initializer<'a>> designated
%type <List<'a, Designator<'a>>> member_path
%type <Designator<'a>> designator
%type <&'a Declaration<'a>> declaration static_assertion member old_parameter
%type <List<'a, Specifier<'a>>> specifiers plain_specifiers modifiers basic_specifiers
%type <List<'a, Specifier<'a>>> named_specifiers array_qualifiers
%type <Specifier<'a>> modifier plain_modifier qualifier basic_type named_type attribute
%type <List<'a, Attribute<'a>>> attribute_items
%type <Attribute<'a>> attribute_item
%type <Enumerator<'a>> enumerator
%type <List<'a, Declared<'a>>> init_declarators
%type <Declared<'a>> init_declarator labelled_declarator member_declarator
%type <&'a Declarator<'a>> declarator direct_declarator abstract_declarator direct_abstract
%type <&'a Declarator<'a>> maybe_abstract
%type <&'a Suffix<'a>> suffix
%type <&'a Parameter<'a>> parameter
%type <&'a TypeName<'a>> type_name
%type <&'a Stmt<'a>> statement block block_item for_start expression_statement
%type <List<'a, &'a Stmt<'a>>> block_items
%type <List<'a, AsmOperand<'a>>> asm_section
%type <AsmOperand<'a>> asm_operand
%type <List<'a, External<'a>>> translation_unit
%type <External<'a>> external

/* `X*` makes a `Vec`. These lists live in the arena, like the rest of the tree. */
%rule many(X) <List<'a, X>>: %empty { cx.none() } | many(X) X { list($1, $2) } ;
%rule some(X) <List<'a, X>>: X { cx.one($1) } | some(X) X { list($1, $2) } ;
%rule commas(X) <List<'a, X>>: X { cx.one($1) } | commas(X) ',' X { list($1, $3) } ;
/* A stray `;` may stand among these. */
%rule series(X) <List<'a, X>>: %empty { cx.none() } | series(X) X { list($1, $2) } | series(X) ';' { $1 } ;
%rule %inline attributes: many(attribute) ;
%rule %inline qualifiers: many(qualifier | attribute) ;

%%

translation_unit : series(external) ;
external
  : declaration                             { External::Declaration($1) }
  | specifiers declarator many(old_parameter) block
      { let (declarator, parameters) = ($2, own_parameters($2, @2)?);
        let function = Function { specifiers: $1, declarator, parameters, old_parameters: $3, body: $4 };
        External::Function(cx.node(function)) }
  | "asm" '(' strings ')' ';'               { External::Asm($3) }
  ;
/* The declarations of `int f(a) int a; {}`. Its list of names parses as a list of types. */
old_parameter
  : plain_specifiers init_declarators ';'   { cx.node(Declaration::Names(done($1), done($2))) }
  ;

name    : ID     { cx.name(@1) } ;
strings : STRING { cx.one(cx.text(@1)) } | strings STRING { list($1, cx.text(@2)) } ;

/* Expressions */

primary
  : name                                    { cx.node(Expr::Name($1)) }
  | (INTEGER | FLOATING | CHARACTER)        { cx.node(Expr::Constant(cx.text(@1))) }
  | strings                                 { cx.node(Expr::Strings(done($1))) }
  | '(' expression ')'                      { $2 }
  | '(' block ')'                           { cx.node(Expr::Block($2)) }
  | "_Generic" '(' assignment ',' commas(association) ')'
                                            { cx.node(Expr::Generic($3, done($5))) }
  | VA_ARG '(' assignment ',' type_name ')' { cx.node(Expr::VaArg($3, $5)) }
  | OFFSETOF '(' type_name ',' member_path ')'
                                            { cx.node(Expr::Offsetof($3, done($5))) }
  | TYPES_COMPATIBLE '(' type_name ',' type_name ')'
                                            { cx.node(Expr::TypesCompatible($3, $5)) }
  ;
association
  : type_name ':' assignment                { Association { of: Some($1), value: $3 } }
  | "default" ':' assignment                { Association { of: None, value: $3 } }
  ;
member_path
  : name                                    { cx.one(Designator::Member($1)) }
  | member_path designator                  { list($1, $2) }
  ;
postfix
  : primary
  | postfix '[' expression ']'              { cx.node(Expr::Index($1, $3)) }
  | postfix '(' ioption(commas(assignment)) ')'  { cx.node(Expr::Call($1, $3.map_or(&[], done))) }
  | postfix '.' name                        { cx.node(Expr::Member($1, $3)) }
  | postfix "->" name                       { cx.node(Expr::Arrow($1, $3)) }
  | postfix step                            { cx.node(Expr::Postfix($1, cx.text(@2))) }
  | '(' type_name ')' braced                { cx.node(Expr::Literal($2, $4)) }
  ;
unary
  : postfix
  | step unary                              { cx.node(Expr::Prefix(cx.text(@1), $2)) }
  | prefix_operator cast                    { cx.node(Expr::Prefix(cx.text(@1), $2)) }
  | "&&" name                               { cx.node(Expr::LabelAddress($2)) }
  | measure unary             %merge <expressions>  { cx.node(Expr::Prefix(cx.text(@1), $2)) }
  | measure '(' type_name ')' %merge <expressions>
      { cx.node(Expr::Prefix(cx.text(@1), cx.node(Expr::Type($3)))) }
  ;
cast
  : unary                     %merge <expressions>
  | '(' type_name ')' cast    %merge <expressions>  { cx.node(Expr::Cast($2, $4)) }
  ;
multiplicative
  : cast                                        %merge <expressions>
  | multiplicative ('*' | '/' | '%') cast       %merge <expressions>  { cx.binary($1, @2, $3) }
  ;
additive
  : multiplicative                              %merge <expressions>
  | additive ('+' | '-') multiplicative         %merge <expressions>  { cx.binary($1, @2, $3) }
  ;
shift      : additive   | shift ("<<" | ">>") additive                { cx.binary($1, @2, $3) } ;
relational : shift      | relational ('<' | '>' | "<=" | ">=") shift  { cx.binary($1, @2, $3) } ;
equality   : relational | equality ("==" | "!=") relational           { cx.binary($1, @2, $3) } ;
bit_and
  : equality                                    %merge <expressions>
  | bit_and '&' equality                        %merge <expressions>  { cx.binary($1, @2, $3) }
  ;
bit_xor    : bit_and    | bit_xor '^' bit_and                         { cx.binary($1, @2, $3) } ;
bit_or     : bit_xor    | bit_or '|' bit_xor                          { cx.binary($1, @2, $3) } ;
logical_and
  : bit_or                                      %merge <expressions>
  | logical_and "&&" bit_or                     %merge <expressions>  { cx.binary($1, @2, $3) }
  ;
logical_or : logical_and | logical_or "||" logical_and                { cx.binary($1, @2, $3) } ;
conditional
  : logical_or
  | logical_or '?' expression? ':' conditional  { cx.node(Expr::Conditional($1, $3, $5)) }
  ;
assignment : conditional | unary assignment_operator assignment       { cx.binary($1, @2, $3) } ;
expression : assignment  | expression ',' assignment                  { cx.binary($1, @2, $3) } ;
type_or_expression
  : type_name                 %merge <expressions>  { cx.node(Expr::Type($1)) }
  | expression                %merge <expressions>
  ;

step                    : "++" | "--" ;
measure                 : "sizeof" | "_Alignof" ;
prefix_operator         : '&' | '*' | '+' | '-' | '~' | '!' | "__real__" | "__imag__" ;
assignment_operator     : '=' | "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | "&=" | "^=" | "|=" ;

/* Declarations */

declaration
  : specifiers ioption(init_declarators) ';'  { cx.node(Declaration::Names(done($1), $2.map_or(&[], done))) }
  | static_assertion
  ;
static_assertion
  : "_Static_assert" '(' conditional ',' strings ')' ';'  { cx.node(Declaration::Assertion($3, done($5))) }
  ;
init_declarators
  : init_declarator                         { cx.one($1) }
  | init_declarators ',' attributes init_declarator  { list($1, $4.with($3)) }
  ;
init_declarator
  : labelled_declarator ioption('=' initializer)  { Declared { value: $2, ..$1 } }
  ;
labelled_declarator
  : declarator ioption("asm" '(' strings ')') attributes
                                            { Declared { symbol: $2.map(done), ..Declared::new($1, $3) } }
  ;

/* Specifiers hold one named type or some basic ones, never both and never none. So the `T` of
 * `unsigned T;` can only be the name that is declared. */
specifiers
  : plain_specifiers
  | attribute specifiers                    { list($2, $1) }
  ;
plain_specifiers : basic_specifiers | named_specifiers ;
basic_specifiers
  : basic_type                              { cx.one($1) }
  | modifiers basic_type                    { list($1, $2) }
  | basic_specifiers basic_type             { list($1, $2) }
  | basic_specifiers modifier               { list($1, $2) }
  ;
named_specifiers
  : named_type                              { cx.one($1) }
  | modifiers named_type                    { list($1, $2) }
  | named_specifiers modifier               { list($1, $2) }
  ;
modifiers : plain_modifier { cx.one($1) } | modifiers modifier { list($1, $2) } ;
modifier  : plain_modifier | attribute ;
plain_modifier
  : qualifier
  | storage                                 { Specifier::Storage(cx.name(@1)) }
  | "_Complex"                              { Specifier::Basic(cx.text(@1)) }
  | "_Alignas" '(' type_or_expression ')'   { Specifier::Alignas($3) }
  ;
storage
  : "typedef" | "extern" | "static" | "_Thread_local" | "auto" | "register" | "inline" | "_Noreturn"
  ;
qualifier  : qualifier_keyword              { Specifier::Qualifier(cx.text(@1)) } ;
basic_type : basic_keyword                  { Specifier::Basic(cx.text(@1)) } ;
qualifier_keyword : "const" | "restrict" | "volatile" | "_Atomic" ;
basic_keyword
  : "void" | "char" | "short" | "int" | "long" | "float" | "double" | "signed" | "unsigned"
  | "_Bool" | "__int128" | "__auto_type"
  ;
named_type
  : name                                    { Specifier::TypedefName($1) }
  | "_Atomic" '(' type_name ')'             { Specifier::Atomic($3) }
  | "typeof" '(' type_or_expression ')'     { Specifier::Typeof($3) }
  | struct_or_union attributes name         { cx.tagged(@1, $2, Some($3), Body::Elsewhere) }
  | struct_or_union attributes name? '{' series(member) '}'
                                            { cx.tagged(@1, $2, $3, Body::Members($5)) }
  | "enum" attributes name                  { cx.tagged(@1, $2, Some($3), Body::Elsewhere) }
  | "enum" attributes name? '{' commas(enumerator) ','? '}'
                                            { cx.tagged(@1, $2, $3, Body::Enumerators($5)) }
  ;
struct_or_union : "struct" | "union" ;

member
  : specifiers ioption(commas(member_declarator)) ';'
                                            { cx.node(Declaration::Names(of_type($1)?, $2.map_or(&[], done))) }
  | static_assertion
  ;
member_declarator
  : declarator ioption(':' conditional) attributes
                                            { Declared { value: $2, ..Declared::new($1, $3) } }
  | ':' conditional attributes
      { Declared { value: Some($2), ..Declared::new(&Declarator::Abstract, $3) } }
  ;
enumerator
  : name attributes ('=' conditional)?      { Enumerator { name: $1, attributes: $2, value: $3 } }
  ;

attribute
  : "__attribute__" '(' '(' attribute_items ')' ')'  { Specifier::Attributes(done($4)) }
  ;
attribute_items
  : %empty                                  { cx.none() }
  | attribute_item                          { cx.one($1) }
  | attribute_items ','
  | attribute_items ',' attribute_item      { list($1, $3) }
  ;
attribute_item
  : attribute_name ('(' commas(assignment)? ')')?
      { Attribute { name: $1, arguments: cx.or_none($2.flatten()) } }
  ;
attribute_name : name | "const"             { cx.name(@1) } ;

/* Declarators */

declarator
  : direct_declarator
  | '*' qualifiers declarator               { cx.node(Declarator::Pointer(done($2), $3)) }
  ;
direct_declarator
  : name                                    { cx.node(Declarator::Name($1)) }
  | '(' declarator ')'                      { $2 }
  | direct_declarator suffix                { cx.node(Declarator::Suffixed($1, $2)) }
  ;
maybe_abstract : %empty { &Declarator::Abstract } | abstract_declarator ;
abstract_declarator
  : direct_abstract
  | '*' qualifiers maybe_abstract           { cx.node(Declarator::Pointer(done($2), $3)) }
  ;
direct_abstract
  : suffix                                  { cx.node(Declarator::Suffixed(&Declarator::Abstract, $1)) }
  | '(' abstract_declarator ')'             { $2 }
  | direct_abstract suffix                  { cx.node(Declarator::Suffixed($1, $2)) }
  ;
suffix
  : '[' array_qualifiers bound ']'          { cx.node(Suffix::Array($2, $3)) }
  | '(' ')'
      { cx.node(Suffix::Function { parameters: cx.none(), variadic: false }) }
  | '(' commas(parameter) ioption(',' "...") ')'
      { cx.node(Suffix::Function { parameters: $2, variadic: $3.is_some() }) }
  ;
bound : %empty { None } | '*' { None } | assignment { Some($1) } ;
array_qualifiers
  : %empty                                  { cx.none() }
  | array_qualifiers qualifier              { list($1, $2) }
  | array_qualifiers "static"               { list($1, Specifier::Storage(cx.name(@2))) }
  ;
/* Where both readings fit, the standard takes the name for a type, so that rule comes first. */
parameter
  : specifiers maybe_abstract         %merge <parameters>
      { cx.node(Parameter::One(done($1), Declared::new($2, cx.none()))) }
  | specifiers declarator attributes  %merge <parameters>
      { cx.node(Parameter::One(done($1), Declared::new($2, $3))) }
  ;
type_name
  : specifiers maybe_abstract               { cx.node(TypeName { specifiers: of_type($1)?, declarator: $2 }) }
  ;

/* Initializers */

initializer : assignment | braced ;
braced
  : '{' '}'                                 { cx.node(Expr::Braced(&[])) }
  | '{' commas(designated) ','? '}'         { cx.node(Expr::Braced(done($2))) }
  ;
designated
  : initializer                             { Initializer { path: &[], value: $1 } }
  | some(designator) '=' initializer        { Initializer { path: done($1), value: $3 } }
  ;
designator
  : '.' name                                { Designator::Member($2) }
  | '[' conditional ("..." conditional)? ']'  { Designator::Index($2, $3) }
  ;

/* Statements */

statement
  : block
  | expression_statement
  | attribute ';'                                       { cx.node(Stmt::Attribute(cx.node($1))) }
  | name ':' statement                                  { cx.node(Stmt::Labelled($1, $3)) }
  | "case" conditional ("..." conditional)? ':' statement
                                                        { cx.node(Stmt::Case($2, $3, $5)) }
  | "default" ':' statement                             { cx.node(Stmt::Default($3)) }
  | "if" '(' expression ')' statement %prec "if"        { cx.node(Stmt::If($3, $5, None)) }
  | "if" '(' expression ')' statement "else" statement  { cx.node(Stmt::If($3, $5, Some($7))) }
  | "switch" '(' expression ')' statement               { cx.node(Stmt::Switch($3, $5)) }
  | "while" '(' expression ')' statement                { cx.node(Stmt::While($3, $5)) }
  | "do" statement "while" '(' expression ')' ';'       { cx.node(Stmt::Do($2, $5)) }
  | "for" '(' for_start expression? ';' expression? ')' statement
                                                        { cx.node(Stmt::For($3, $4, $6, $8)) }
  | "goto" name ';'                                     { cx.node(Stmt::Goto($2)) }
  | "goto" '*' expression ';'                           { cx.node(Stmt::ComputedGoto($3)) }
  | "continue" ';'                                      { cx.node(Stmt::Continue) }
  | "break" ';'                                         { cx.node(Stmt::Break) }
  | "return" expression? ';'                            { cx.node(Stmt::Return($2)) }
  | "asm" ("volatile" | "inline" | "goto")* '(' strings many(asm_section) ')' ';'
                                            { cx.node(Stmt::Asm(done($4), done($5))) }
  ;
expression_statement
  : expression? ';'                         { cx.node(Stmt::Expression($1)) }
  ;
for_start
  : declaration           %merge <statements>  { cx.node(Stmt::Declaration($1)) }
  | expression_statement  %merge <statements>
  ;
block
  : '{' block_items '}'                     { cx.node(Stmt::Block(done($2))) }
  | '{' block_items error '}'               { cx.node(Stmt::Block(done($2))) }
  ;
block_items
  : %empty                                  { cx.none() }
  | block_items block_item                  { list($1, $2) }
  | block_items error ';'
  ;
block_item
  : declaration           %merge <statements>  { cx.node(Stmt::Declaration($1)) }
  | statement             %merge <statements>
  | "__label__" commas(name) ';'            { cx.node(Stmt::LocalLabels(done($2))) }
  ;

asm_section : ':' commas(asm_operand)? { cx.or_none($2) } ;
asm_operand
  : strings '(' expression ')'              { AsmOperand::Value(None, $1, $3) }
  | '[' name ']' strings '(' expression ')' { AsmOperand::Value(Some($2), $4, $6) }
  | strings                                 { AsmOperand::Clobber($1) }
  | name                                    { AsmOperand::Label($1) }
  ;
