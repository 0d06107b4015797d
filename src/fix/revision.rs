//! A text after several rounds of edits, which remembers what is left of the original.

use onetree_checker::audit::{Edit, edited};
use onetree_runtime::Span;

pub(super) struct Revision {
    text: String,
    /// For each byte, its offset in the original, unless it is new.
    origins: Vec<Option<u32>>,
    original_length: usize,
}

impl Revision {
    pub(super) fn of(text: &str) -> Self {
        let origins = (0..text.len() as u32).map(Some).collect();
        Self { text: text.to_owned(), origins, original_length: text.len() }
    }

    pub(super) fn text(&self) -> &str {
        &self.text
    }

    pub(super) fn apply(&mut self, edits: &[Edit]) {
        let (mut origins, mut copied) = (Vec::new(), 0);
        for edit in edits {
            origins.extend(&self.origins[copied..edit.span.start()]);
            origins.resize(origins.len() + edit.text.len(), None);
            copied = edit.span.end();
        }
        origins.extend(&self.origins[copied..]);
        (self.text, self.origins) = (edited(&self.text, edits), origins);
    }

    /// The edits that make it of the original in one go.
    pub(super) fn edits(&self) -> Vec<Edit> {
        let kept =
            self.origins.iter().enumerate().filter_map(|(at, it)| Some((at, (*it)? as usize)));
        let (mut edits, mut next) = (Vec::new(), (0, 0));
        for (at, origin) in kept.chain([(self.text.len(), self.original_length)]) {
            if (at, origin) != next {
                let text = self.text[next.0..at].to_owned();
                edits.push(Edit { span: Span::new(next.1, origin), text });
            }
            next = (at + 1, origin + 1);
        }
        edits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn edits_of_edits_come_to_edits_of_the_original() {
        let edit = |start, end, text: &str| Edit { span: Span::new(start, end), text: text.into() };
        let mut revision = Revision::of("é: a | b ;");
        revision.apply(&[edit(5, 5, " %dprec 1"), edit(10, 11, "")]);
        revision.apply(&[edit(0, 0, "x "), edit(13, 14, "2")]);
        assert_eq!(revision.text(), "x é: a %dprec 2 | b ");
        assert_eq!(revision.edits(), [edit(0, 0, "x "), edit(5, 5, " %dprec 2"), edit(10, 11, "")]);
    }
}
