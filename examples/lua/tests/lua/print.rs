//! A tree as Lua again, with parentheses around every operation and `;` after every statement.

use example_lua::ast::{Attribute, Block, Exp, Field, Function, Local, Name, Stat};

pub(crate) fn block(block: &Block<'_>) -> String {
    let returned = block.returned.iter().map(|values| format!("return {}", exps(values)));
    let stats = block.stats.iter().map(stat).chain(returned);
    Vec::from_iter(stats.map(|text| text + ";")).join(" ")
}

fn stat(stat: &Stat<'_>) -> String {
    match stat {
        Stat::Empty => String::new(),
        Stat::Assign(targets, values) => format!("{} = {}", exps(targets), exps(values)),
        Stat::Call(call) => exp(call),
        Stat::Label(name) => format!("::{}::", name.text),
        Stat::Break(_) => "break".to_owned(),
        Stat::Goto(name) => format!("goto {}", name.text),
        Stat::Do(body) => format!("do {} end", block(body)),
        Stat::While(condition, body) => format!("while {} do {} end", exp(condition), block(body)),
        Stat::Repeat(body, condition) => format!("repeat {} until {}", block(body), exp(condition)),
        Stat::If(branches, otherwise) => {
            let branches =
                branches.iter().map(|(test, body)| format!("{} then {}", exp(test), block(body)));
            let otherwise = otherwise.map(|body| format!(" else {}", block(body)));
            format!(
                "if {}{} end",
                Vec::from_iter(branches).join(" elseif "),
                otherwise.unwrap_or_default()
            )
        }
        Stat::For(name, bounds, step, body) => {
            let range = [bounds, step.as_slice()].concat();
            format!("for {} = {} do {} end", name.text, exps(&range), block(body))
        }
        Stat::ForIn(variables, values, body) => {
            format!(
                "for {} in {} do {} end",
                names(variables).join(", "),
                exps(values),
                block(body)
            )
        }
        Stat::Function(path, name, body) => {
            format!("function {}{}{}", names(path).join("."), method(*name), function(body))
        }
        Stat::LocalFunction(name, body) => {
            format!("local function {}{}", name.text, function(body))
        }
        Stat::Local(locals, values) => {
            let locals = Vec::from_iter(locals.iter().map(local)).join(", ");
            format!("local {locals}{}{}", if values.is_empty() { "" } else { " = " }, exps(values))
        }
    }
}

fn local(Local { name, attribute }: &Local<'_>) -> String {
    match attribute {
        None => name.text.to_owned(),
        Some(Attribute::Const) => format!("{} <const>", name.text),
        Some(Attribute::Close) => format!("{} <close>", name.text),
    }
}

fn function(Function { parameters, is_variadic, body }: &Function<'_>) -> String {
    let mut parameters = names(parameters);
    parameters.extend(is_variadic.then_some("..."));
    format!("({}) {} end", parameters.join(", "), block(body))
}

fn exp(node: &Exp<'_>) -> String {
    match node {
        Exp::Nil => "nil".to_owned(),
        Exp::Boolean(value) => value.to_string(),
        Exp::Varargs(_) => "...".to_owned(),
        Exp::Number(name) | Exp::Name(name) => name.text.to_owned(),
        Exp::String(bytes) => format!("\"{}\"", bytes.escape_ascii()),
        Exp::Function(body) => format!("function{}", function(body)),
        Exp::Table(fields) => {
            format!("{{{}}}", Vec::from_iter(fields.iter().map(field)).join(", "))
        }
        Exp::Unary(operator, inner) => format!("({} {})", operator.text, exp(inner)),
        Exp::Binary(left, operator, right) => {
            format!("({} {} {})", exp(left), operator.text, exp(right))
        }
        Exp::Parenthesised(inner) => format!("({})", exp(inner)),
        Exp::Index(table, key) => format!("{}[{}]", exp(table), exp(key)),
        Exp::Member(table, name) => format!("{}.{}", exp(table), name.text),
        Exp::Call(callee, name, arguments) => {
            format!("{}{}({})", exp(callee), method(*name), exps(arguments))
        }
    }
}

fn field(field: &Field<'_>) -> String {
    match field {
        Field::Keyed(key, value) => format!("[{}] = {}", exp(key), exp(value)),
        Field::Named(name, value) => format!("{} = {}", name.text, exp(value)),
        Field::Positional(value) => exp(value),
    }
}

fn method(name: Option<Name<'_>>) -> String {
    name.map(|name| format!(":{}", name.text)).unwrap_or_default()
}

fn exps(all: &[&Exp<'_>]) -> String {
    Vec::from_iter(all.iter().map(|it| exp(it))).join(", ")
}

fn names<'a>(all: &[Name<'a>]) -> Vec<&'a str> {
    all.iter().map(|name| name.text).collect()
}
