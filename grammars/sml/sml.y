/* Standard ML '97 with its derived forms, after appendices A and B of the Definition, whose names
 * the nonterminals keep. The actions build the tree of examples/sml.
 *
 * The Definition's syntax is ambiguous, and so is this. Precedence settles what one token can:
 * `:` binds tighter than `andalso`, and `if`, `raise` and the like extend as far right as they can.
 * It must not settle `|`, which after a `case` may go on with its match or with the `fun` around
 * it; only a later `=>` or `=` tells. So the parser forks there, and where a rule could belong to
 * either of two matches, the readings merge at `match`.
 *
 * The Definition leaves infix operators to the declarations in scope. Here a run of atoms is a
 * list, which its action resolves.
 *
 * Two things go beyond the Definition, because real programs do: `op =` in a pattern, and
 * `withtype` in a signature. */

%code {
use crate::ast::*;
use crate::builder::{Builder, list, next_clause};
use example_support::Problem;
}
%glr-parser
%parse-param { cx: &mut Builder<'a> }
%define api.error.type {Problem}

%token ABSTYPE "abstype" AND "and" ANDALSO "andalso" AS "as" CASE "case" DATATYPE "datatype"
       DO "do" ELSE "else" END "end" EQTYPE "eqtype" EXCEPTION "exception" FN "fn" FUN "fun"
       FUNCTOR "functor" HANDLE "handle" IF "if" IN "in" INCLUDE "include" INFIX "infix"
       INFIXR "infixr" LET "let" LOCAL "local" NONFIX "nonfix" OF "of" OP "op" OPEN "open"
       ORELSE "orelse" RAISE "raise" REC "rec" SHARING "sharing" SIG "sig" SIGNATURE "signature"
       STRUCT "struct" STRUCTURE "structure" THEN "then" TYPE "type" VAL "val" WHERE "where"
       WHILE "while" WITH "with" WITHTYPE "withtype"
       ARROW "->" DARROW "=>" DOTS "..." SEAL ":>"
%token ID "identifier" SYMBOL "symbolic identifier" LONG_ID "qualified identifier"
       TYVAR "type variable" INT "integer" WORD "word" REAL "real" CHAR "character" STRING "string"

%precedence "=>" "do" "else" "raise"
%precedence "handle"
%left "orelse"
%left "andalso"
%right "as"
%precedence ':'

%type <Name<'a>> vid longvid tycon longtycon id longid tyvar lab any_vid
%type <Vec<Name<'a>>> tyvarseq some_tyvars
%type <Var<'a>> variable
%type <Constant<'a>> scon
%type <&'a Exp<'a>> exp atexp
%type <Vec<MatchRule<'a>>> match
%type <MatchRule<'a>> mrule
%type <&'a Pat<'a>> pat atpat
%type <(Name<'a>, &'a Pat<'a>)> patfield
%type <&'a Ty<'a>> ty tuple_ty applied_ty
%type <&'a Dec<'a>> dec core_dec strdec topdec
%type <Vec<&'a Dec<'a>>> phrase program
%type <ValBind<'a>> valbind
%type <Vec<Clause<'a>>> fvalbind
%type <Clause<'a>> clause
%type <TypeName<'a>> type_name
%type <Vec<(TypeName<'a>, &'a Ty<'a>)>> typbinds withtype
%type <(TypeName<'a>, &'a Ty<'a>)> realisation
%type <DatBind<'a>> datbind
%type <Constructor<'a>> conbind
%type <ExBind<'a>> exbind
%type <u8> level
%type <&'a StrExp<'a>> strexp body
%type <Ascription<'a>> ascription
%type <&'a SigExp<'a>> sigexp
%type <Spec<'a>> spec
%type <(Name<'a>, &'a Ty<'a>)> valdesc
%type <FunBind<'a>> funbind

%rule %inline commas(X): separated_nonempty_list(',', X) ;
%rule %inline ands(X): separated_nonempty_list("and", X) ;
/* Declarations, among which any `;` may stand. */
%rule series(X) <Vec<X>>: %empty { Vec::new() } | series(X) X { list($1, $2) } | series(X) ';' { $1 } ;
/* At least two. */
%rule several(S, X) <Vec<X>>: separated_nonempty_list(S, X) S X { list($1, $3) } ;

%%

/* Programs */

program
  : phrase
  | program ';' phrase                      { let mut all = $1; all.extend($3); all }
  ;
phrase
  : topdec*
  | exp                                     { vec![cx.dec(Dec::It($1))] }
  ;
topdec
  : strdec
  | "signature" ands(id '=' sigexp)         { cx.dec(Dec::Signature($2)) }
  | "functor" ands(funbind)                 { cx.dec(Dec::Functor($2)) }
  ;

/* Identifiers and constants. `=` is bound only after `op`, and `*` names no type. */

id        : ID                              { cx.name(@1) } ;
longid    : id | LONG_ID                    { cx.name(@1) } ;
tycon     : id | SYMBOL                     { cx.name(@1) } ;
longtycon : tycon | LONG_ID                 { cx.name(@1) } ;
vid       : tycon | '*'                     { cx.name(@1) } ;
longvid   : vid | LONG_ID                   { cx.name(@1) } ;
any_vid   : vid | '='                       { cx.name(@1) } ;
lab       : vid | INT                       { cx.numeric_label(@1)? } ;
tyvar     : TYVAR                           { cx.name(@1) } ;
variable
  : longvid                                 { Var { name: $1, op: false } }
  | "op" longvid                            { Var { name: $2, op: true } }
  | "op" '='                                { Var { name: cx.name(@2), op: true } }
  ;
scon
  : INT                                     { Constant::Int(cx.text(@1)) }
  | WORD                                    { Constant::Word(cx.text(@1)) }
  | CHAR                                    { Constant::Char(cx.text(@1)) }
  | STRING                                  { Constant::String(cx.text(@1)) }
  ;

/* Expressions */

exp
  : atexp+                                  { cx.resolve(&$1, @1)? }
  | exp ':' ty                              { cx.exp(Exp::Typed($1, $3)) }
  | exp "andalso" exp                       { cx.exp(Exp::Andalso($1, $3)) }
  | exp "orelse" exp                        { cx.exp(Exp::Orelse($1, $3)) }
  | exp "handle" match                      { cx.exp(Exp::Handle($1, $3)) }
  | "raise" exp                             { cx.exp(Exp::Raise($2)) }
  | "if" exp "then" exp "else" exp          { cx.exp(Exp::If($2, $4, $6)) }
  | "while" exp "do" exp                    { cx.exp(Exp::While($2, $4)) }
  | "case" exp "of" match                   { cx.exp(Exp::Case($2, $4)) }
  | "fn" match                              { cx.exp(Exp::Fn($2)) }
  ;
/* The innermost match takes every rule that it can. */
match
  : mrule            %merge <longest_last>  { vec![$1] }
  | match '|' mrule  %merge <longest_last>  { list($1, $3) }
  ;
mrule
  : pat "=>" exp                            { MatchRule { pat: $1, exp: $3 } }
  ;
atexp
  : scon                                    { cx.exp(Exp::Constant($1)) }
  | REAL                                    { cx.exp(Exp::Constant(Constant::Real(cx.text(@1)))) }
  | variable                                { cx.exp(Exp::Var($1)) }
  | '='                                     { cx.exp(Exp::Var(Var { name: cx.name(@1), op: false })) }
  | '#' lab                                 { cx.exp(Exp::Selector($2)) }
  | '{' separated_list(',', lab '=' exp) '}'  { cx.exp(Exp::Record($2)) }
  | '(' ')'                                 { cx.exp(Exp::Tuple(Vec::new())) }
  | '(' exp ')'                             { $2 }
  | '(' several(',', exp) ')'               { cx.exp(Exp::Tuple($2)) }
  | '(' several(';', exp) ')'               { cx.exp(Exp::Sequence($2)) }
  | '[' separated_list(',', exp) ']'        { cx.exp(Exp::List($2)) }
  | let series(dec) "in" separated_nonempty_list(';', exp) "end"
                                            { cx.fixities.leave(); cx.exp(Exp::Let($2, $4)) }
  ;

/* Patterns */

pat
  : atpat+                                  { cx.resolve(&$1, @1)? }
  | pat ':' ty                              { cx.pat(Pat::Typed($1, $3)) }
  | pat "as" pat                            { cx.layered($1, $3, @1)? }
  ;
atpat
  : '_'                                     { cx.pat(Pat::Wildcard) }
  | scon                                    { cx.pat(Pat::Constant($1)) }
  | variable                                { cx.pat(Pat::Var($1)) }
  | '{' separated_list(',', patfield) '}'   { cx.pat(Pat::Record($2)) }
  | '{' "..." '}'                           { cx.pat(Pat::FlexibleRecord(Vec::new())) }
  | '{' commas(patfield) ',' "..." '}'      { cx.pat(Pat::FlexibleRecord($2)) }
  | '(' ')'                                 { cx.pat(Pat::Tuple(Vec::new())) }
  | '(' pat ')'                             { $2 }
  | '(' several(',', pat) ')'               { cx.pat(Pat::Tuple($2)) }
  | '[' separated_list(',', pat) ']'        { cx.pat(Pat::List($2)) }
  ;
patfield
  : lab '=' pat                             { ($1, $3) }
  | vid (':' ty)? ("as" pat)?               { ($1, cx.pun($1, $2, $3)) }
  ;

/* Types */

ty
  : tuple_ty
  | tuple_ty "->" ty                        { cx.ty(Ty::Function($1, $3)) }
  ;
tuple_ty
  : applied_ty
  | several('*', applied_ty)                { cx.ty(Ty::Tuple($1)) }
  ;
applied_ty
  : tyvar                                   { cx.ty(Ty::Var($1)) }
  | longtycon                               { cx.ty(Ty::Applied(Vec::new(), $1)) }
  | applied_ty longtycon                    { cx.ty(Ty::Applied(vec![$1], $2)) }
  | '(' several(',', ty) ')' longtycon      { cx.ty(Ty::Applied($2, $4)) }
  | '(' ty ')'                              { $2 }
  | '{' separated_list(',', lab ':' ty) '}' { cx.ty(Ty::Record($2)) }
  ;
tyvarseq    : %empty { Vec::new() } | some_tyvars ;
some_tyvars : tyvar  { vec![$1] }   | '(' commas(tyvar) ')'   { $2 } ;
type_name
  : tyvarseq tycon                          { TypeName { parameters: $1, name: $2 } }
  ;

/* Declarations. These keywords open a scope for fixities, which the rule's action closes. */

let      : "let"                            { cx.fixities.enter() } ;
local    : "local"                          { cx.fixities.enter() } ;
local_in : "in"                             { cx.fixities.enter() } ;
struct   : "struct"                         { cx.fixities.enter() } ;

dec
  : core_dec
  | local series(dec) local_in series(dec) "end"  { cx.local($2, $4) }
  ;
core_dec
  : "val" ands(valbind)                     { cx.dec(Dec::Val(Vec::new(), $2)) }
  | "val" some_tyvars ands(valbind)         { cx.dec(Dec::Val($2, $3)) }
  | "fun" ands(fvalbind)                    { cx.dec(Dec::Fun(Vec::new(), $2)) }
  | "fun" some_tyvars ands(fvalbind)        { cx.dec(Dec::Fun($2, $3)) }
  | "type" typbinds                         { cx.dec(Dec::Type($2)) }
  | "datatype" ands(datbind) withtype       { cx.dec(Dec::Datatype($2, $3)) }
  | "datatype" type_name '=' "datatype" longtycon
                                            { cx.dec(Dec::Replication($2.alone()?, $5)) }
  | "abstype" ands(datbind) withtype "with" series(dec) "end"
                                            { cx.dec(Dec::Abstype($2, $3, $5)) }
  | "exception" ands(exbind)                { cx.dec(Dec::Exception($2)) }
  | "open" longid+                          { cx.dec(Dec::Open($2)) }
  | "infix" level any_vid+                  { cx.fixity(Fixity::Left($2), $3) }
  | "infixr" level any_vid+                 { cx.fixity(Fixity::Right($2), $3) }
  | "nonfix" any_vid+                       { cx.fixity(Fixity::Nonfix, $2) }
  ;
level : %empty { 0 } | INT { cx.level(@1)? } ;

valbind
  : pat '=' exp                             { ValBind { rec: false, pat: $1, exp: $3 } }
  | "rec" valbind                           { ValBind { rec: true, ..$2 } }
  ;
fvalbind  : clause   { vec![$1] } | fvalbind '|' clause      { next_clause($1, $3)? } ;
clause
  : atpat+ (':' ty)? '=' exp                { cx.clause(&$1, @1, $2, $4)? }
  ;
typbinds : ands(type_name '=' ty) ;
withtype : %empty { Vec::new() } | "withtype" typbinds { $2 } ;
datbind
  : type_name '=' separated_nonempty_list('|', conbind) { DatBind { name: $1, constructors: $3 } }
  ;
conbind
  : "op"? vid ("of" ty)?                    { Constructor { name: $2, argument: $3 } }
  ;
exbind
  : conbind                                 { ExBind::New($1) }
  | "op"? vid '=' "op"? longvid             { ExBind::Alias($2, $5) }
  ;

/* Structures. The Definition derives a `local` here in two ways; this keeps the more general. */

strdec
  : core_dec
  | "structure" ands(id body)               { cx.dec(Dec::Structure($2)) }
  | local series(strdec) local_in series(strdec) "end"  { cx.local($2, $4) }
  ;
body
  : '=' strexp                              { $2 }
  | ascription '=' strexp                   { cx.strexp(StrExp::Ascribed($3, $1)) }
  ;
ascription
  : ':' sigexp                              { Ascription::Transparent($2) }
  | ":>" sigexp                             { Ascription::Opaque($2) }
  ;
strexp
  : longid                                  { cx.strexp(StrExp::Named($1)) }
  | struct series(strdec) "end"             { cx.structure($2) }
  | strexp ascription                       { cx.strexp(StrExp::Ascribed($1, $2)) }
  | id '(' strexp ')'                       { cx.strexp(StrExp::Applied($1, $3)) }
  | id '(' enter series(strdec) ')'         { let body = cx.structure($4);
                                              cx.strexp(StrExp::Applied($1, body)) }
  | let series(strdec) "in" strexp "end"    { cx.fixities.leave(); cx.strexp(StrExp::Let($2, $4)) }
  ;
enter : %empty                              { cx.fixities.enter() } ;

/* Signatures. After `where type`, an `and` forks the parser until the next token. */

sigexp
  : id                                      { cx.sigexp(SigExp::Named($1)) }
  | "sig" series(spec) "end"                { cx.sigexp(SigExp::Sig($2)) }
  | sigexp "where" ands(realisation)        { cx.sigexp(SigExp::Where($1, $3)) }
  ;
realisation
  : "type" tyvarseq longtycon '=' ty        { (TypeName { parameters: $2, name: $3 }, $5) }
  ;
spec
  : "val" ands(valdesc)                     { Spec::Val($2) }
  | "type" ands(type_name)                  { Spec::Type($2) }
  | "eqtype" ands(type_name)                { Spec::Eqtype($2) }
  | "type" typbinds                         { Spec::Abbreviation($2) }
  | "datatype" ands(datbind) withtype       { Spec::Datatype($2, $3) }
  | "datatype" type_name '=' "datatype" longtycon
                                            { Spec::Replication($2.alone()?, $5) }
  | "exception" ands(conbind)               { Spec::Exception($2) }
  | "structure" ands(id ':' sigexp)         { Spec::Structure($2) }
  | "include" sigexp                        { Spec::Include($2) }
  | "include" id+ id                        { Spec::IncludeAll(list($2, $3)) }
  | "sharing" "type" several('=', longtycon)  { Spec::SharingTypes($3) }
  | "sharing" several('=', longid)          { Spec::SharingStructures($2) }
  ;
valdesc : "op"? any_vid ':' ty              { ($2, $4) } ;

/* Functors */

funbind
  : id '(' id ':' sigexp ')' body           { FunBind { name: $1, parameter: Some($3), sig: $5, body: $7 } }
  | id '(' series(spec) ')' body            { let sig = cx.sigexp(SigExp::Sig($3));
                                              FunBind { name: $1, parameter: None, sig, body: $5 } }
  ;
