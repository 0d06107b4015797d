//! The examples in a test file of tree-sitter's, such as `test/corpus/statements.txt`.

use std::ops::Range;

/// A line of three or more of one mark: how many, and what follows them.
fn ruler(line: &str, mark: char) -> Option<(usize, &str)> {
    let suffix = line.trim_start_matches(mark);
    let length = line.len() - suffix.len();
    (length >= 3).then(|| (length, suffix.trim_end()))
}

/// The bytes of each input. It lies between a header in two rulers of `=` and the longest ruler of
/// `-` before the next header. Every ruler ends as the first does. An example that is marked to
/// fail or to be skipped is left out.
pub(super) fn examples(text: &str) -> Vec<Range<usize>> {
    let starts = text
        .split_inclusive('\n')
        .scan(0, |at, line| Some((std::mem::replace(at, *at + line.len()), line)));
    let lines: Vec<_> = starts.collect();
    let Some((_, suffix)) = lines.iter().find_map(|(_, line)| ruler(line, '=')) else {
        return Vec::new();
    };
    let length =
        |at: usize, mark| ruler(lines[at].1, mark).filter(|it| it.1 == suffix).map(|it| it.0);

    let (mut headers, mut opening) = (Vec::new(), None);
    for (at, (_, line)) in lines.iter().enumerate() {
        match (length(at, '='), opening) {
            (Some(_), Some(first)) if at > first + 1 => {
                headers.extend(opening.take().map(|first| first..at + 1))
            }
            (Some(_), _) => opening = Some(at),
            (None, Some(first)) if at == first + 1 && line.trim().is_empty() => opening = None,
            _ => {}
        }
    }
    let ends = headers.iter().skip(1).map(|next| next.start).chain([lines.len()]);
    let input = |(header, end): (&Range<usize>, usize)| {
        let is_excused =
            lines[header.clone()].iter().any(|it| [":error", ":skip"].contains(&it.1.trim()));
        let divider = (header.end..end).filter_map(|at| Some((length(at, '-')?, at))).max()?.1;
        let expected = &text[lines[divider].0..lines.get(end).map_or(text.len(), |it| it.0)];
        let fails = expected.contains("(ERROR") || expected.contains("(MISSING");
        let input = &text[lines[header.end].0..lines[divider].0];
        let input =
            input.strip_suffix('\n').map_or(input, |it| it.strip_suffix('\r').unwrap_or(it));
        (!is_excused && !fails).then(|| lines[header.end].0..lines[header.end].0 + input.len())
    };
    headers.iter().zip(ends).filter_map(input).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn inputs(text: &str) -> Vec<&str> {
        examples(text).into_iter().map(|range| &text[range]).collect()
    }

    #[test]
    fn an_input_ends_at_the_longest_divider() {
        let text =
            "===\nOne\n===\na\n---\nb\n-----\n(x)\n\n===\r\nTwo\r\n===\r\n\r\nc\r\n---\r\n(y)";
        assert_eq!(inputs(text), ["a\n---\nb", "\r\nc"]);
    }

    #[test]
    fn a_suffix_tells_rulers_from_input() {
        assert_eq!(
            inputs("===|\nOne\n===|\n===\na\n===\n-----\n---|\n(x)\n"),
            ["===\na\n===\n-----"]
        );
    }

    #[test]
    fn examples_that_are_meant_to_fail_are_left_out() {
        let text =
            "===\nA\n:error\n===\na\n---\n===\nB\n===\nb\n---\n(x (ERROR))\n===\nC\n===\n---\n(x)";
        assert_eq!(inputs(text), [""]);
        assert_eq!(inputs("no examples\n===\n"), [""; 0]);
    }
}
