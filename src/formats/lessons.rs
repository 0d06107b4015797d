//! What each kind of finding means. The text is the manual's page, whose examples the tests run.

use onetree_checker::audit::Code;

const PAGE: &str = include_str!("../../docs/findings.md");

/// The section on a code, without its heading.
pub(crate) fn markdown(code: Code) -> &'static str {
    let mut sections = PAGE.split("\n## ").filter_map(|section| section.split_once('\n'));
    let section = sections.find(|(heading, _)| heading.trim() == code.name());
    section.expect("the page has a section for each code").1.trim()
}

/// The first sentence of the section.
pub(crate) fn summary(code: Code) -> String {
    let words: Vec<_> = markdown(code).split_whitespace().collect();
    let last = words.iter().position(|word| word.ends_with('.')).unwrap_or(0);
    words[..=last].join(" ")
}

/// The section for a terminal: examples are indented, and not fenced.
pub(crate) fn plain(code: Code) -> String {
    let mut text = String::new();
    let mut in_example = false;
    for line in markdown(code).lines() {
        if let Some(info) = line.strip_prefix("```") {
            in_example = !in_example;
            text.extend(info.split_once("file=").map(|(_, name)| format!("    /* {name} */\n")));
        } else {
            text.extend([if in_example && !line.is_empty() { "    " } else { "" }, line, "\n"]);
        }
    }
    text
}
