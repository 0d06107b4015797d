//! What `luac` refuses although the grammar allows it: a jump with no target, a `...` outside a
//! variadic function, and an assignment to a constant.

use example_support::Problem;
use onetree_runtime::Span;

use crate::ast::{Attribute, Block, Exp, Field, Function, Name, Stat};

/// `luac` has a like bound, and this one keeps the walk's recursion shallow.
const DEEPEST_BLOCK: usize = 200;

type Checked<T = ()> = Result<T, Problem>;

/// What the statements of one function can see of it.
#[derive(Default)]
struct Frame<'a> {
    is_variadic: bool,
    is_in_loop: bool,
    labels: Vec<&'a str>,
}

#[derive(Default)]
struct Walk<'a> {
    /// The local variables in scope, each with whether it is read-only.
    locals: Vec<(&'a str, bool)>,
    frame: Frame<'a>,
    depth: usize,
}

/// A `goto` whose label has not come yet.
struct Jump<'a> {
    label: Name<'a>,
    /// How many local variables are in scope on its way.
    locals: usize,
}

pub(crate) fn check<'a>(chunk: &'a Block<'a>) -> Checked {
    Walk::default().function(&Function::new(Vec::new(), true, chunk), None)
}

impl<'a> Walk<'a> {
    fn function(&mut self, function: &Function<'a>, receiver: Option<&'a str>) -> Checked {
        let frame = Frame { is_variadic: function.is_variadic, ..Frame::default() };
        let outer = std::mem::replace(&mut self.frame, frame);
        let parameters = receiver.into_iter().chain(function.parameters.iter().map(|it| it.text));
        if let Some(Name { text, span }) = self.block(function.body, parameters, None)?.first() {
            return Err(Problem::new(*span, format!("no label `{text}` is visible from here")));
        }
        self.frame = outer;
        Ok(())
    }

    /// Gives the labels of the jumps that leave the block. `until` sees the block's variables.
    fn block(
        &mut self,
        block: &'a Block<'a>,
        variables: impl IntoIterator<Item = &'a str>,
        until: Option<&'a Exp<'a>>,
    ) -> Checked<Vec<Name<'a>>> {
        self.depth += 1;
        if self.depth > DEEPEST_BLOCK {
            return Err(Problem::new(
                Span::default(),
                "the blocks of this file are nested too deeply",
            ));
        }
        let (outer_locals, outer_labels) = (self.locals.len(), self.frame.labels.len());
        self.locals.extend(variables.into_iter().map(|name| (name, false)));
        // The scope of a variable ends before the labels that end its block.
        let is_void = |stat: &&Stat<'_>| matches!(stat, Stat::Empty | Stat::Label(_));
        let is_open_ended = block.returned.is_none() && until.is_none();
        let voids = block.stats.iter().rev().take_while(|it| is_open_ended && is_void(it)).count();
        let mut jumps = Vec::new();
        for (position, stat) in block.stats.iter().enumerate() {
            if let Stat::Label(label) = stat {
                self.label(*label, &mut jumps, position + voids >= block.stats.len())?;
            }
            let locals = self.locals.len();
            jumps.extend(self.stat(stat)?.into_iter().map(|label| Jump { label, locals }));
        }
        self.exps(block.returned.iter().flatten().copied().chain(until))?;
        self.locals.truncate(outer_locals);
        self.frame.labels.truncate(outer_labels);
        self.depth -= 1;
        Ok(jumps.into_iter().map(|jump| jump.label).collect())
    }

    fn label(&mut self, label: Name<'a>, jumps: &mut Vec<Jump<'a>>, ends_block: bool) -> Checked {
        if self.frame.labels.contains(&label.text) {
            return Err(Problem::new(
                label.span,
                format!("there is a label `{}` already", label.text),
            ));
        }
        self.frame.labels.push(label.text);
        for jump in jumps.extract_if(.., |jump| jump.label.text == label.text) {
            if let Some((local, _)) = self.locals.get(jump.locals).filter(|_| !ends_block) {
                return Err(Problem::new(
                    jump.label.span,
                    format!("this jumps into the scope of `{local}`"),
                ));
            }
        }
        Ok(())
    }

    /// Gives the labels of the jumps that go on after the statement.
    fn stat(&mut self, stat: &'a Stat<'a>) -> Checked<Vec<Name<'a>>> {
        match stat {
            Stat::Break(span) if !self.frame.is_in_loop => {
                return Err(Problem::new(*span, "this `break` is not in a loop"));
            }
            Stat::Goto(label) if !self.frame.labels.contains(&label.text) => {
                return Ok(vec![*label]);
            }
            Stat::Empty | Stat::Label(_) | Stat::Break(_) | Stat::Goto(_) => {}
            Stat::Assign(targets, values) => {
                for target in targets {
                    if let Exp::Name(name) = target {
                        self.assign(*name)?;
                    }
                }
                self.exps(targets.iter().chain(values).copied())?;
            }
            Stat::Call(call) => self.exps([*call])?,
            Stat::Do(body) => return self.block(body, [], None),
            Stat::While(condition, body) => {
                self.exps([*condition])?;
                return self.looped(body, &[], None);
            }
            Stat::Repeat(body, condition) => return self.looped(body, &[], Some(condition)),
            Stat::If(branches, otherwise) => {
                self.exps(branches.iter().map(|&(condition, _)| condition))?;
                let bodies = branches.iter().map(|&(_, body)| body).chain(*otherwise);
                let jumps: Checked<Vec<_>> =
                    bodies.map(|body| self.block(body, [], None)).collect();
                return Ok(jumps?.concat());
            }
            Stat::For(name, bounds, step, body) => {
                self.exps(bounds.iter().copied().chain(*step))?;
                return self.looped(body, &[*name], None);
            }
            Stat::ForIn(names, values, body) => {
                self.exps(values.iter().copied())?;
                return self.looped(body, names, None);
            }
            Stat::Function(path, method, function) => {
                if let ([name], None) = (&path[..], method) {
                    self.assign(*name)?;
                }
                self.function(function, method.map(|_| "self"))?;
            }
            Stat::LocalFunction(name, function) => {
                self.locals.push((name.text, false));
                self.function(function, None)?;
            }
            Stat::Local(locals, values) => {
                let mut closed = locals.iter().filter(|it| it.attribute == Some(Attribute::Close));
                if let Some(second) = closed.nth(1) {
                    return Err(Problem::new(
                        second.name.span,
                        "a `local` can close only one variable",
                    ));
                }
                self.exps(values.iter().copied())?;
                self.locals.extend(locals.iter().map(|it| (it.name.text, it.attribute.is_some())));
            }
        }
        Ok(Vec::new())
    }

    fn looped(
        &mut self,
        body: &'a Block<'a>,
        names: &[Name<'a>],
        until: Option<&'a Exp<'a>>,
    ) -> Checked<Vec<Name<'a>>> {
        let outer = std::mem::replace(&mut self.frame.is_in_loop, true);
        let jumps = self.block(body, names.iter().map(|name| name.text), until);
        self.frame.is_in_loop = outer;
        jumps
    }

    fn assign(&self, Name { text, span }: Name<'a>) -> Checked {
        match self.locals.iter().rfind(|(name, _)| *name == text) {
            Some((_, true)) => Err(Problem::new(span, format!("`{text}` is a constant"))),
            _ => Ok(()),
        }
    }

    fn exps(&mut self, roots: impl IntoIterator<Item = &'a Exp<'a>>) -> Checked {
        let mut pending = Vec::from_iter(roots);
        while let Some(exp) = pending.pop() {
            match exp {
                Exp::Varargs(span) if !self.frame.is_variadic => {
                    return Err(Problem::new(*span, "this `...` is not in a variadic function"));
                }
                Exp::Function(function) => self.function(function, None)?,
                Exp::Table(fields) => fields.iter().for_each(|field| match *field {
                    Field::Keyed(key, value) => pending.extend([key, value]),
                    Field::Named(_, value) | Field::Positional(value) => pending.push(value),
                }),
                Exp::Unary(_, inner) | Exp::Parenthesised(inner) | Exp::Member(inner, _) => {
                    pending.push(inner)
                }
                Exp::Binary(left, _, right) | Exp::Index(left, right) => {
                    pending.extend([left, right])
                }
                Exp::Call(callee, _, arguments) => pending.extend(arguments.iter().chain([callee])),
                Exp::Nil
                | Exp::Boolean(_)
                | Exp::Varargs(_)
                | Exp::Number(_)
                | Exp::String(_)
                | Exp::Name(_) => {}
            }
        }
        Ok(())
    }
}
