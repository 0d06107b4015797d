/* The recipes of the manual, in one small language. Its value is the program with every bracket. */
%code {
use alloc::{format, string::String, vec::Vec};
use onetree_runtime::{Match, TokenKind};

fn raw_string(found: &mut Match<'_>) -> Result<(), &'static str> {
    let close = format!("\"{}", found.text().trim_matches(['r', '"']));
    let inside = found.rest().find(&close).ok_or("this string is never closed")?;
    found.set_length(found.text().len() + inside + close.len());
    Ok(())
}

fn layout(found: &mut Match<'_>, indent: TokenKind, dedent: TokenKind) -> Result<(), &'static str> {
    let width = found.text().rsplit('\n').next().map_or(0, str::len);
    let open = found.state::<Vec<usize>>();
    let closed = open.extract_if(.., |outer| *outer > width).count();
    let is_deeper = width > open.last().map_or(0, |outer| *outer);
    open.extend(is_deeper.then_some(width));
    (0..closed).for_each(|_| found.add(dedent));
    match (is_deeper, closed) {
        (false, _) => {}
        (true, 0) => found.add(indent),
        (true, _) => return Err("the next line is indented like no outer one"),
    }
    Ok(())
}
}
%token <&'a str> NAME RAW PIECE
%token <u8> NUMBER
%token QUOTE NEWLINE INDENT DEDENT
%type <String> lines line type shift comparison atom pieces
%%
lines: line | lines line { $1 + &$2 } ;
line: NEWLINE                                  { String::new() }
    | comparison NEWLINE                       { format!("{};", $1) }
    | "let" type NEWLINE                       { format!("let {};", $2) }
    | NAME ':' NEWLINE INDENT lines DEDENT     { format!("{}{{{}}}", $1, $5) } ;

type: NAME { $1.into() } | NAME '<' type '>' { format!("{}[{}]", $1, $3) } ;
comparison: shift | shift '>' shift { format!("({} > {})", $1, $3) } ;
shift: atom
     | shift '>' '>' %?{ @2.end() == @3.start() } atom
         { format!("({} >> {})", $1, $atom) } ;

atom: NAME { $1.into() } | RAW { $1.into() } | NUMBER { format!("{}", $1) }
    | '(' comparison ')' { $2 }
    | QUOTE pieces QUOTE { format!("join({})", $2.trim()) } ;
pieces: %empty { String::new() }
      | pieces PIECE { format!("{} '{}'", $1, $2) }
      | pieces '{' comparison '}' { format!("{} {}", $1, $3) } ;
