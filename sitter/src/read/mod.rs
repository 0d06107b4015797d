//! Reads a `grammar.json` as it is written. No name is resolved here.

mod expr;
mod json;

pub(crate) use expr::{Dynamic, Expr, Kind, Level, Marks, Mention, NameId, Place, Rank, Side};
use indexmap::{IndexMap, IndexSet};
use onetree_generator::Diagnostic;
use onetree_runtime::Span;

use self::json::{Json, Object};

/// Tree-sitter's own reader stops at this depth. It bounds every recursion over a rule.
const DEEPEST: usize = 128;

/// Every name, by its id.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names(IndexSet<String>);

impl Names {
    pub(crate) fn intern(&mut self, name: String) -> NameId {
        NameId::new(self.0.insert_full(name).0)
    }

    pub(crate) fn get(&self, id: NameId) -> &str {
        &self.0[id.index()]
    }
}

/// The contents of a `grammar.json`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Document {
    pub(crate) names: Names,
    /// The start rule is the first.
    pub(crate) rules: IndexMap<NameId, Definition>,
    pub(crate) extras: Vec<Definition>,
    pub(crate) externals: Vec<Definition>,
    pub(crate) precedences: Vec<Vec<Ranked>>,
    pub(crate) conflicts: Vec<(Vec<Mention>, Span)>,
    pub(crate) inline: Vec<Mention>,
    pub(crate) supertypes: Vec<Mention>,
    pub(crate) word: Option<Mention>,
    /// The sets of reserved words. The first holds wherever no other is named.
    pub(crate) reserved: IndexMap<NameId, Vec<Definition>>,
}

/// A rule with its place.
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) body: Expr,
    pub(crate) span: Span,
}

/// A member of a list in `precedences`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ranked {
    Level(NameId),
    Rule(NameId),
}

impl Document {
    pub(crate) fn read(text: &str) -> Result<Self, Diagnostic> {
        let top = Json::parse(text)?.object()?;
        let rules = top.need("rules").map_err(|error| {
            error.help("a tree-sitter grammar is the `src/grammar.json` of `tree-sitter generate`")
        })?;
        let mut document = Self::default();
        for member in rules.object()?.members {
            let (name, body) = (document.names.intern(member.key), document.expr(member.value, 0)?);
            document.rules.insert(name, Definition { body, span: member.key_span });
        }
        if document.rules.is_empty() {
            return Err(Diagnostic::error("the grammar has no rules").at(rules.span()));
        }
        document.read_options(&top)?;
        Ok(document)
    }

    fn read_options(&mut self, top: &Object) -> Result<(), Diagnostic> {
        self.extras = self.each(top.list("extras")?, Self::definition)?;
        self.externals = self.each(top.list("externals")?, Self::definition)?;
        self.inline = self.each(top.list("inline")?, Self::mention)?;
        self.supertypes = self.each(top.list("supertypes")?, Self::mention)?;
        self.word = top.get("word").map(|word| self.mention(word)).transpose()?;
        self.precedences =
            self.each(top.list("precedences")?, |this, it| this.each(it.array()?, Self::ranked))?;
        self.conflicts = self.each(top.list("conflicts")?, |this, entry| {
            Ok((this.each(entry.array()?, Self::mention)?, entry.span()))
        })?;
        let sets = top.get("reserved").map(Json::object).transpose()?;
        for member in sets.into_iter().flat_map(|sets| sets.members) {
            let words = self.each(member.value.array()?, Self::definition)?;
            self.reserved.insert(self.names.intern(member.key), words);
        }
        Ok(())
    }

    fn each<'a, T>(
        &mut self,
        items: Vec<Json<'a>>,
        read: impl Fn(&mut Self, Json<'a>) -> Result<T, Diagnostic>,
    ) -> Result<Vec<T>, Diagnostic> {
        items.into_iter().map(|item| read(self, item)).collect()
    }

    fn definition(&mut self, json: Json) -> Result<Definition, Diagnostic> {
        Ok(Definition { body: self.expr(json, 0)?, span: json.span() })
    }

    fn mention(&mut self, json: Json) -> Result<Mention, Diagnostic> {
        Ok(Mention { name: self.names.intern(json.string()?), place: Place(json.span()) })
    }

    fn ranked(&mut self, json: Json) -> Result<Ranked, Diagnostic> {
        match self.expr(json, 0)? {
            Expr::String(level) => Ok(Ranked::Level(self.names.intern(level))),
            Expr::Name(rule) => Ok(Ranked::Rule(rule.name)),
            _ => Err(Diagnostic::error("`precedences` can hold only strings and names of rules")
                .at(json.span())),
        }
    }

    fn expr(&mut self, json: Json, depth: usize) -> Result<Expr, Diagnostic> {
        if depth == DEEPEST {
            let message = format!("this rule is nested more than {DEEPEST} deep");
            return Err(Diagnostic::error(message).at(json.span()));
        }
        let object = json.object()?;
        let tag = object.need("type")?;
        let content = |this: &mut Self| this.expr(object.need("content")?, depth + 1);
        let members = |this: &mut Self| {
            this.each(object.need("members")?.array()?, |this, it| this.expr(it, depth + 1))
        };
        let value = || object.need("value");
        Ok(match &*tag.string()? {
            "BLANK" => Expr::Blank,
            "STRING" => Expr::String(value()?.string()?),
            "PATTERN" => {
                let flags = object.get("flags").map(Json::string).transpose()?;
                Expr::Pattern {
                    regex: value()?.string()?,
                    ignores_case: flags.is_some_and(|flags| flags.contains('i')),
                    place: Place(value()?.span()),
                }
            }
            "SYMBOL" => Expr::Name(self.mention(object.need("name")?)?),
            "CHOICE" => Expr::choice(members(self)?),
            "SEQ" => Expr::Seq(members(self)?),
            "REPEAT" => Expr::Choice(vec![Expr::Repeat(content(self)?.into()), Expr::Blank]),
            "REPEAT1" => Expr::Repeat(content(self)?.into()),
            "RESERVED" => {
                Expr::Reserved(self.mention(object.need("context_name")?)?, content(self)?.into())
            }
            "FIELD" => {
                let field = self.mention(object.need("name")?)?.name;
                content(self)?.marked(|marks| marks.field = Some(field))
            }
            "ALIAS" => {
                let is_named = object.need("named")?.boolean()?;
                let kind = Kind { name: self.mention(value()?)?.name, is_named };
                content(self)?.marked(|marks| marks.alias = Some(kind))
            }
            "TOKEN" => content(self)?.marked(|marks| marks.is_token = true),
            "IMMEDIATE_TOKEN" => {
                content(self)?.marked(|marks| (marks.is_token, marks.is_immediate) = (true, true))
            }
            "PREC" => self.with_rank(value()?, None, content)?,
            "PREC_LEFT" => self.with_rank(value()?, Some(Side::Left), content)?,
            "PREC_RIGHT" => self.with_rank(value()?, Some(Side::Right), content)?,
            "PREC_DYNAMIC" => {
                let dynamic = Dynamic { value: value()?.integer()?, place: Place(tag.span()) };
                content(self)?.marked(|marks| marks.dynamic = dynamic)
            }
            "EOF" => return Err(Diagnostic::error("Onetree cannot read `eof()`").at(tag.span())),
            other => {
                return Err(
                    Diagnostic::error(format!("`{other}` is no type of rule")).at(tag.span())
                );
            }
        })
    }

    fn with_rank(
        &mut self,
        value: Json,
        side: Option<Side>,
        content: impl FnOnce(&mut Self) -> Result<Expr, Diagnostic>,
    ) -> Result<Expr, Diagnostic> {
        let level = Some(match value.is_string() {
            true => Level::Name(self.mention(value)?.name),
            false => Level::Number(value.integer()?),
        });
        Ok(content(self)?.marked(|marks| marks.rank = Rank { level, side }.or(marks.rank)))
    }
}
