//! A calculator: `example-calc FILE` prints the value of each expression in the file.

mod syntax;
mod calc {
    include!(concat!(env!("OUT_DIR"), "/calc.rs"));
}

use std::collections::HashMap;
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use logos::Logos;
use onetree_runtime::Message;
use syntax::{Expr, Program, Statement, Token};

fn parse(text: &str) -> Result<Program<'_>, Vec<Message>> {
    let mut program = Program::default();
    match calc::Parser::new().parse(Token::lexer(text).spanned(), &mut program) {
        Ok(()) => Ok(program),
        Err(errors) => Err(errors.iter().map(|error| error.message(text)).collect()),
    }
}

fn run(program: &Program<'_>) -> Result<String, Vec<Message>> {
    let (mut values, mut variables, mut output) = (Vec::new(), HashMap::new(), String::new());
    for statement in &program.statements {
        let (Statement::Assign(_, root) | Statement::Print(root)) = *statement;
        for expr in &program.exprs[values.len()..=root] {
            let value = |id: usize| -> f64 { values[id] };
            values.push(match *expr {
                Expr::Number(number) => number,
                Expr::Variable(name, span) => match variables.get(name) {
                    Some(&number) => number,
                    None => return Err(vec![Message::new(span, format!("`{name}` has no value"))]),
                },
                Expr::Negate(operand) => -value(operand),
                Expr::Add(left, right) => value(left) + value(right),
                Expr::Subtract(left, right) => value(left) - value(right),
                Expr::Multiply(left, right) => value(left) * value(right),
                Expr::Divide(left, right) => value(left) / value(right),
                Expr::Power(left, right) => value(left).powf(value(right)),
            });
        }
        match *statement {
            Statement::Assign(name, _) => _ = variables.insert(name, values[root]),
            Statement::Print(_) => output += &format!("{}\n", values[root]),
        }
    }
    Ok(output)
}

fn main() -> ExitCode {
    let Some(path) = std::env::args_os().nth(1).map(PathBuf::from) else {
        eprintln!("usage: example-calc FILE");
        return ExitCode::FAILURE;
    };
    let text = match std::fs::read_to_string(&path) {
        Ok(text) => text,
        Err(cause) => {
            eprintln!("cannot read {}: {cause}", path.display());
            return ExitCode::FAILURE;
        }
    };
    match parse(&text).and_then(|program| run(&program)) {
        Ok(output) if std::io::stdout().write_all(output.as_bytes()).is_ok() => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(problems) => {
            for message in problems {
                let (line, column) = message.span().line_and_column(&text);
                eprintln!("{}:{line}:{column}: {message}", path.display());
            }
            ExitCode::FAILURE
        }
    }
}
