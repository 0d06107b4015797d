//! Every visible tree of a text, straight from the JSON, with no tables and no static precedence.
//!
//! Tokens are single bytes. `prec.dynamic` stands only around a whole visible rule.

use std::collections::HashMap;

use serde_json::Value;

/// The best score, and at most two of the rows of nodes that have it.
#[derive(Clone, Default)]
pub(crate) struct Best {
    score: i64,
    pub(crate) trees: Vec<String>,
}

impl Best {
    fn add(&mut self, score: i64, tree: String) {
        if self.trees.is_empty() || score > self.score {
            *self = Self { score, trees: vec![tree] };
        } else if score == self.score && self.trees.len() < 2 && self.trees[0] != tree {
            self.trees.push(tree);
        }
    }

    fn merge(&mut self, other: Self) {
        other.trees.into_iter().for_each(|tree| self.add(other.score, tree));
    }
}

pub(crate) struct Reference<'a> {
    rules: &'a Value,
    known: HashMap<(String, String), Best>,
}

impl<'a> Reference<'a> {
    pub(crate) fn new(grammar: &'a Value) -> Self {
        Self { rules: &grammar["rules"], known: HashMap::new() }
    }

    pub(crate) fn rule(&mut self, name: &str, text: &str) -> Best {
        let key = (name.to_owned(), text.to_owned());
        if !self.known.contains_key(&key) {
            // A rule that is its own only child adds no reading.
            self.known.insert(key.clone(), Best::default());
            let mut best = self.expr(&self.rules[name], text);
            for tree in best.trees.iter_mut().filter(|_| !name.starts_with('_')) {
                *tree = format!("({name} {tree})");
            }
            self.known.insert(key.clone(), best);
        }
        self.known[&key].clone()
    }

    fn expr(&mut self, expr: &'a Value, text: &str) -> Best {
        let members = || expr["members"].as_array().unwrap();
        let mut best = Best::default();
        match expr["type"].as_str().unwrap() {
            "STRING" if expr["value"] == text => best.add(0, text.to_owned()),
            "STRING" => {}
            "SYMBOL" => best = self.rule(expr["name"].as_str().unwrap(), text),
            "CHOICE" => members().iter().for_each(|member| best.merge(self.expr(member, text))),
            "SEQ" => best = self.row(&Vec::from_iter(members()), text),
            "REPEAT1" => {
                best = self.expr(&expr["content"], text);
                best.merge(self.row(&[&expr["content"], expr], text));
            }
            "PREC_DYNAMIC" => {
                best = self.expr(&expr["content"], text);
                best.score += expr["value"].as_i64().unwrap();
            }
            other => panic!("the reference has no {other}"),
        }
        best
    }

    fn row(&mut self, parts: &[&'a Value], text: &str) -> Best {
        if let [only] = parts {
            return self.expr(only, text);
        }
        let mut best = Best::default();
        for cut in 1..text.len() {
            let head = self.expr(parts[0], &text[..cut]);
            let tail =
                if head.trees.is_empty() { continue } else { self.row(&parts[1..], &text[cut..]) };
            for first in &head.trees {
                tail.trees
                    .iter()
                    .for_each(|rest| best.add(head.score + tail.score, format!("{first}{rest}")));
            }
        }
        best
    }
}
