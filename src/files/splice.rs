//! Edits the bytes of a file by the places of its text, so that all else stays as it was saved.

use std::ops::Range;

use super::decode::{Encoding, from_windows_1252, sniff};

/// The bytes with some edits, whose places are in the text that [`Source`](crate::Source) reads of
/// them. What is new gets the file's encoding, and the line end of its first line.
pub(crate) fn spliced<'a>(
    bytes: &[u8],
    edits: impl IntoIterator<Item = (Range<usize>, &'a str)>,
) -> Vec<u8> {
    let (encoding, mark) = sniff(bytes);
    let characters = characters(&bytes[mark..], encoding);
    let line_end = line_end(&characters);
    let is_legacy = characters.iter().any(|&(it, length)| length < it.len_utf8() && length == 1);

    // For each offset in the text, the one in the bytes.
    let (mut offsets, mut at) = (Vec::new(), mark);
    let mut rest = characters.iter().peekable();
    while let Some(&(character, length)) = rest.next() {
        offsets.extend(std::iter::repeat_n(at, character.len_utf8()));
        let partner = rest.next_if(|next| (character, next.0) == ('\r', '\n'));
        at += length + partner.map_or(0, |next| next.1);
    }
    offsets.push(at);

    let (mut result, mut copied) = (Vec::new(), 0);
    for (place, text) in edits {
        result.extend(&bytes[copied..offsets[place.start]]);
        for character in text.replace('\n', line_end).chars() {
            encode(character, encoding, is_legacy, &mut result);
        }
        copied = offsets[place.end];
    }
    result.extend(&bytes[copied..]);
    result
}

/// Each character, with the number of its bytes.
fn characters(bytes: &[u8], encoding: Encoding) -> Vec<(char, usize)> {
    if encoding != Encoding::Utf8 {
        let text = super::decode::from_utf16(bytes, encoding).unwrap_or_default();
        return text.chars().map(|it| (it, 2 * it.len_utf16())).collect();
    }
    let mut characters = Vec::new();
    for chunk in bytes.utf8_chunks() {
        characters.extend(chunk.valid().chars().map(|it| (it, it.len_utf8())));
        characters.extend(chunk.invalid().iter().map(|&byte| (from_windows_1252(byte), 1)));
    }
    characters
}

fn line_end(characters: &[(char, usize)]) -> &'static str {
    let find = |wanted| characters.iter().position(|&(it, _)| it == wanted);
    match find('\n') {
        Some(at) if characters[..at].last().is_some_and(|it| it.0 == '\r') => "\r\n",
        None if find('\r').is_some() => "\r",
        _ => "\n",
    }
}

fn encode(character: char, encoding: Encoding, is_legacy: bool, bytes: &mut Vec<u8>) {
    let mut units = [0; 2];
    let units = character.encode_utf16(&mut units).iter();
    let legacy = || (0..=u8::MAX).find(|&byte| from_windows_1252(byte) == character);
    match (encoding, is_legacy.then(legacy).flatten()) {
        (Encoding::Utf16Le, _) => bytes.extend(units.flat_map(|unit| unit.to_le_bytes())),
        (Encoding::Utf16Be, _) => bytes.extend(units.flat_map(|unit| unit.to_be_bytes())),
        (Encoding::Utf8, Some(byte)) => bytes.push(byte),
        (Encoding::Utf8, None) => bytes.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
    }
}
