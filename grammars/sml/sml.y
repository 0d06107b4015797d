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
%type <Vec<Name<'a>>> any_vids longids sigids tyvarseq some_tyvars tyvars
%type <Vec<Name<'a>>> shared_types shared_structures
%type <Var<'a>> variable
%type <Constant<'a>> scon
%type <&'a Exp<'a>> exp atexp
%type <Vec<&'a Exp<'a>>> atexps exps sequence
%type <Vec<(Name<'a>, &'a Exp<'a>)>> exprow
%type <Vec<MatchRule<'a>>> match
%type <MatchRule<'a>> mrule
%type <&'a Pat<'a>> pat atpat
%type <Vec<&'a Pat<'a>>> atpats pats
%type <Vec<(Name<'a>, &'a Pat<'a>)>> patrow
%type <(Name<'a>, &'a Pat<'a>)> patfield
%type <Option<&'a Pat<'a>>> layer
%type <&'a Ty<'a>> ty tuple_ty applied_ty
%type <Vec<&'a Ty<'a>>> tys factors
%type <Vec<(Name<'a>, &'a Ty<'a>)>> tyrow
%type <Option<&'a Ty<'a>>> annotation argument
%type <&'a Dec<'a>> dec core_dec strdec topdec
%type <Vec<&'a Dec<'a>>> decs strdecs topdecs phrase program
%type <Vec<ValBind<'a>>> valbinds
%type <ValBind<'a>> valbind
%type <Vec<Vec<Clause<'a>>>> fvalbinds
%type <Vec<Clause<'a>>> fvalbind
%type <Clause<'a>> clause
%type <TypeName<'a>> type_name
%type <Vec<(TypeName<'a>, &'a Ty<'a>)>> typbinds withtype realisations
%type <(TypeName<'a>, &'a Ty<'a>)> realisation
%type <Vec<DatBind<'a>>> datbinds
%type <Vec<Constructor<'a>>> conbinds exdescs
%type <Constructor<'a>> conbind
%type <Vec<ExBind<'a>>> exbinds
%type <ExBind<'a>> exbind
%type <u8> level
%type <&'a StrExp<'a>> strexp body
%type <Vec<(Name<'a>, &'a StrExp<'a>)>> strbinds
%type <Ascription<'a>> ascription
%type <&'a SigExp<'a>> sigexp
%type <Vec<(Name<'a>, &'a SigExp<'a>)>> sigbinds strdescs
%type <Vec<Spec<'a>>> specs
%type <Spec<'a>> spec
%type <Vec<(Name<'a>, &'a Ty<'a>)>> valdescs
%type <Vec<TypeName<'a>>> typdescs
%type <Vec<FunBind<'a>>> funbinds
%type <FunBind<'a>> funbind

%%

/* Programs */

program
  : phrase
  | program ';' phrase                      { let mut all = $1; all.extend($3); all }
  ;
phrase
  : topdecs
  | exp                                     { vec![cx.dec(Dec::It($1))] }
  ;
topdecs
  : %empty                                  { Vec::new() }
  | topdecs topdec                          { list($1, $2) }
  ;
topdec
  : strdec
  | "signature" sigbinds                    { cx.dec(Dec::Signature($2)) }
  | "functor" funbinds                      { cx.dec(Dec::Functor($2)) }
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
op        : %empty | "op" ;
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
any_vids  : any_vid { vec![$1] } | any_vids any_vid { list($1, $2) } ;
longids   : longid  { vec![$1] } | longids longid   { list($1, $2) } ;

/* Expressions */

exp
  : atexps                                  { cx.resolve(&$1, @1)? }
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
  | '{' '}'                                 { cx.exp(Exp::Record(Vec::new())) }
  | '{' exprow '}'                          { cx.exp(Exp::Record($2)) }
  | '(' ')'                                 { cx.exp(Exp::Tuple(Vec::new())) }
  | '(' exp ')'                             { $2 }
  | '(' exps ',' exp ')'                    { cx.exp(Exp::Tuple(list($2, $4))) }
  | '(' sequence ';' exp ')'                { cx.exp(Exp::Sequence(list($2, $4))) }
  | '[' ']'                                 { cx.exp(Exp::List(Vec::new())) }
  | '[' exps ']'                            { cx.exp(Exp::List($2)) }
  | let decs "in" sequence "end"            { cx.fixities.leave(); cx.exp(Exp::Let($2, $4)) }
  ;
atexps   : atexp { vec![$1] } | atexps atexp     { list($1, $2) } ;
exps     : exp   { vec![$1] } | exps ',' exp     { list($1, $3) } ;
sequence : exp   { vec![$1] } | sequence ';' exp { list($1, $3) } ;
exprow
  : lab '=' exp                             { vec![($1, $3)] }
  | exprow ',' lab '=' exp                  { list($1, ($3, $5)) }
  ;

/* Patterns */

pat
  : atpats                                  { cx.resolve(&$1, @1)? }
  | pat ':' ty                              { cx.pat(Pat::Typed($1, $3)) }
  | pat "as" pat                            { cx.layered($1, $3, @1)? }
  ;
atpat
  : '_'                                     { cx.pat(Pat::Wildcard) }
  | scon                                    { cx.pat(Pat::Constant($1)) }
  | variable                                { cx.pat(Pat::Var($1)) }
  | '{' '}'                                 { cx.pat(Pat::Record(Vec::new())) }
  | '{' patrow '}'                          { cx.pat(Pat::Record($2)) }
  | '{' "..." '}'                           { cx.pat(Pat::FlexibleRecord(Vec::new())) }
  | '{' patrow ',' "..." '}'                { cx.pat(Pat::FlexibleRecord($2)) }
  | '(' ')'                                 { cx.pat(Pat::Tuple(Vec::new())) }
  | '(' pat ')'                             { $2 }
  | '(' pats ',' pat ')'                    { cx.pat(Pat::Tuple(list($2, $4))) }
  | '[' ']'                                 { cx.pat(Pat::List(Vec::new())) }
  | '[' pats ']'                            { cx.pat(Pat::List($2)) }
  ;
atpats : atpat    { vec![$1] } | atpats atpat        { list($1, $2) } ;
pats   : pat      { vec![$1] } | pats ',' pat        { list($1, $3) } ;
patrow : patfield { vec![$1] } | patrow ',' patfield { list($1, $3) } ;
patfield
  : lab '=' pat                             { ($1, $3) }
  | vid annotation layer                    { ($1, cx.pun($1, $2, $3)) }
  ;
annotation : %empty { None } | ':' ty   { Some($2) } ;
layer      : %empty { None } | "as" pat { Some($2) } ;

/* Types */

ty
  : tuple_ty
  | tuple_ty "->" ty                        { cx.ty(Ty::Function($1, $3)) }
  ;
tuple_ty
  : applied_ty
  | factors '*' applied_ty                  { cx.ty(Ty::Tuple(list($1, $3))) }
  ;
applied_ty
  : tyvar                                   { cx.ty(Ty::Var($1)) }
  | longtycon                               { cx.ty(Ty::Applied(Vec::new(), $1)) }
  | applied_ty longtycon                    { cx.ty(Ty::Applied(vec![$1], $2)) }
  | '(' tys ',' ty ')' longtycon            { cx.ty(Ty::Applied(list($2, $4), $6)) }
  | '(' ty ')'                              { $2 }
  | '{' '}'                                 { cx.ty(Ty::Record(Vec::new())) }
  | '{' tyrow '}'                           { cx.ty(Ty::Record($2)) }
  ;
factors : applied_ty { vec![$1] } | factors '*' applied_ty { list($1, $3) } ;
tys     : ty         { vec![$1] } | tys ',' ty             { list($1, $3) } ;
tyrow
  : lab ':' ty                              { vec![($1, $3)] }
  | tyrow ',' lab ':' ty                    { list($1, ($3, $5)) }
  ;
tyvarseq    : %empty { Vec::new() } | some_tyvars ;
some_tyvars : tyvar  { vec![$1] }   | '(' tyvars ')'   { $2 } ;
tyvars      : tyvar  { vec![$1] }   | tyvars ',' tyvar { list($1, $3) } ;
type_name
  : tyvarseq tycon                          { TypeName { parameters: $1, name: $2 } }
  ;

/* Declarations. These keywords open a scope for fixities, which the rule's action closes. */

let      : "let"                            { cx.fixities.enter() } ;
local    : "local"                          { cx.fixities.enter() } ;
local_in : "in"                             { cx.fixities.enter() } ;
struct   : "struct"                         { cx.fixities.enter() } ;

decs
  : %empty                                  { Vec::new() }
  | decs dec                                { list($1, $2) }
  | decs ';'
  ;
dec
  : core_dec
  | local decs local_in decs "end"          { cx.local($2, $4) }
  ;
core_dec
  : "val" valbinds                          { cx.dec(Dec::Val(Vec::new(), $2)) }
  | "val" some_tyvars valbinds              { cx.dec(Dec::Val($2, $3)) }
  | "fun" fvalbinds                         { cx.dec(Dec::Fun(Vec::new(), $2)) }
  | "fun" some_tyvars fvalbinds             { cx.dec(Dec::Fun($2, $3)) }
  | "type" typbinds                         { cx.dec(Dec::Type($2)) }
  | "datatype" datbinds withtype            { cx.dec(Dec::Datatype($2, $3)) }
  | "datatype" type_name '=' "datatype" longtycon
                                            { cx.dec(Dec::Replication($2.alone()?, $5)) }
  | "abstype" datbinds withtype "with" decs "end"
                                            { cx.dec(Dec::Abstype($2, $3, $5)) }
  | "exception" exbinds                     { cx.dec(Dec::Exception($2)) }
  | "open" longids                          { cx.dec(Dec::Open($2)) }
  | "infix" level any_vids                  { cx.fixity(Fixity::Left($2), $3) }
  | "infixr" level any_vids                 { cx.fixity(Fixity::Right($2), $3) }
  | "nonfix" any_vids                       { cx.fixity(Fixity::Nonfix, $2) }
  ;
level : %empty { 0 } | INT { cx.level(@1)? } ;

valbinds : valbind { vec![$1] } | valbinds "and" valbind { list($1, $3) } ;
valbind
  : pat '=' exp                             { ValBind { rec: false, pat: $1, exp: $3 } }
  | "rec" valbind                           { ValBind { rec: true, ..$2 } }
  ;
fvalbinds : fvalbind { vec![$1] } | fvalbinds "and" fvalbind { list($1, $3) } ;
fvalbind  : clause   { vec![$1] } | fvalbind '|' clause      { next_clause($1, $3)? } ;
clause
  : atpats annotation '=' exp               { cx.clause(&$1, @1, $2, $4)? }
  ;
typbinds
  : type_name '=' ty                        { vec![($1, $3)] }
  | typbinds "and" type_name '=' ty         { list($1, ($3, $5)) }
  ;
withtype : %empty { Vec::new() } | "withtype" typbinds { $2 } ;
datbinds
  : type_name '=' conbinds                  { vec![DatBind { name: $1, constructors: $3 }] }
  | datbinds "and" type_name '=' conbinds   { list($1, DatBind { name: $3, constructors: $5 }) }
  ;
conbinds : conbind { vec![$1] } | conbinds '|' conbind { list($1, $3) } ;
conbind
  : op vid argument                         { Constructor { name: $2, argument: $3 } }
  ;
argument : %empty { None } | "of" ty { Some($2) } ;
exbinds  : exbind { vec![$1] } | exbinds "and" exbind { list($1, $3) } ;
exbind
  : conbind                                 { ExBind::New($1) }
  | op vid '=' op longvid                   { ExBind::Alias($2, $5) }
  ;

/* Structures. The Definition derives a `local` here in two ways; this keeps the more general. */

strdecs
  : %empty                                  { Vec::new() }
  | strdecs strdec                          { list($1, $2) }
  | strdecs ';'
  ;
strdec
  : core_dec
  | "structure" strbinds                    { cx.dec(Dec::Structure($2)) }
  | local strdecs local_in strdecs "end"    { cx.local($2, $4) }
  ;
strbinds
  : id body                                 { vec![($1, $2)] }
  | strbinds "and" id body                  { list($1, ($3, $4)) }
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
  | struct strdecs "end"                    { cx.structure($2) }
  | strexp ascription                       { cx.strexp(StrExp::Ascribed($1, $2)) }
  | id '(' strexp ')'                       { cx.strexp(StrExp::Applied($1, $3)) }
  | id '(' enter strdecs ')'                { let body = cx.structure($4);
                                              cx.strexp(StrExp::Applied($1, body)) }
  | let strdecs "in" strexp "end"           { cx.fixities.leave(); cx.strexp(StrExp::Let($2, $4)) }
  ;
enter : %empty                              { cx.fixities.enter() } ;

/* Signatures. After `where type`, an `and` forks the parser until the next token. */

sigbinds
  : id '=' sigexp                           { vec![($1, $3)] }
  | sigbinds "and" id '=' sigexp            { list($1, ($3, $5)) }
  ;
sigexp
  : id                                      { cx.sigexp(SigExp::Named($1)) }
  | "sig" specs "end"                       { cx.sigexp(SigExp::Sig($2)) }
  | sigexp "where" realisations             { cx.sigexp(SigExp::Where($1, $3)) }
  ;
realisations : realisation { vec![$1] } | realisations "and" realisation { list($1, $3) } ;
realisation
  : "type" tyvarseq longtycon '=' ty        { (TypeName { parameters: $2, name: $3 }, $5) }
  ;
specs
  : %empty                                  { Vec::new() }
  | specs spec                              { list($1, $2) }
  | specs ';'
  ;
spec
  : "val" valdescs                          { Spec::Val($2) }
  | "type" typdescs                         { Spec::Type($2) }
  | "eqtype" typdescs                       { Spec::Eqtype($2) }
  | "type" typbinds                         { Spec::Abbreviation($2) }
  | "datatype" datbinds withtype            { Spec::Datatype($2, $3) }
  | "datatype" type_name '=' "datatype" longtycon
                                            { Spec::Replication($2.alone()?, $5) }
  | "exception" exdescs                     { Spec::Exception($2) }
  | "structure" strdescs                    { Spec::Structure($2) }
  | "include" sigexp                        { Spec::Include($2) }
  | "include" sigids                        { Spec::IncludeAll($2) }
  | "sharing" "type" shared_types           { Spec::SharingTypes($3) }
  | "sharing" shared_structures             { Spec::SharingStructures($2) }
  ;
valdescs
  : op any_vid ':' ty                       { vec![($2, $4)] }
  | valdescs "and" op any_vid ':' ty        { list($1, ($4, $6)) }
  ;
typdescs : type_name { vec![$1] }     | typdescs "and" type_name { list($1, $3) } ;
exdescs  : conbind   { vec![$1] }     | exdescs "and" conbind    { list($1, $3) } ;
sigids   : id id     { vec![$1, $2] } | sigids id                { list($1, $2) } ;
strdescs
  : id ':' sigexp                           { vec![($1, $3)] }
  | strdescs "and" id ':' sigexp            { list($1, ($3, $5)) }
  ;
shared_types
  : longtycon '=' longtycon                 { vec![$1, $3] }
  | shared_types '=' longtycon              { list($1, $3) }
  ;
shared_structures
  : longid '=' longid                       { vec![$1, $3] }
  | shared_structures '=' longid            { list($1, $3) }
  ;

/* Functors */

funbinds : funbind { vec![$1] } | funbinds "and" funbind { list($1, $3) } ;
funbind
  : id '(' id ':' sigexp ')' body           { FunBind { name: $1, parameter: Some($3), sig: $5, body: $7 } }
  | id '(' specs ')' body                   { let sig = cx.sigexp(SigExp::Sig($3));
                                              FunBind { name: $1, parameter: None, sig, body: $5 } }
  ;
