/* A fork that `%dprec` settles, one that dies, and an ambiguity that nothing decides. */
%code { use alloc::{string::String, vec::Vec}; }
%parse-param {log: &core::cell::RefCell<Vec<String>>}
%token <&'a str> NAME
%token NUMBER
%left '*'
%%
program: %empty | program statement ;
statement: expression ';' %dprec 1 { log.borrow_mut().push("expression".into()) }
         | type '*' NAME ';' %dprec 2 { log.borrow_mut().push("declaration".into()) }
         | '?' choice ';' ;
type: NAME { log.borrow_mut().push(["type ", $1].concat()) } ;
expression: NAME { log.borrow_mut().push(["name ", $1].concat()) }
          | NUMBER
          | expression '*' expression { log.borrow_mut().push("product".into()) } ;
choice: choice '|' choice { log.borrow_mut().push(alloc::format!("choice {:?}", @$.range())) } | NAME ;
