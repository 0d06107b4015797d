//! Turns bytes into text, however an editor saved them.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(super) struct Decoded {
    pub(super) text: String,
    /// Whether some bytes were in no Unicode encoding, and were taken for Windows-1252.
    pub(super) guessed: bool,
}

/// The error says what the bytes are, if they are not text that can be read.
pub(super) fn decode(mut bytes: Vec<u8>) -> Result<Decoded, &'static str> {
    if let [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] = bytes[..] {
        return Err("it is UTF-32");
    }
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked(&bytes), 0));
    bytes.drain(..mark);
    if encoding != UTF_8 {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        let text = text.ok_or("it begins as UTF-16, but is cut short or damaged")?;
        return Ok(Decoded { text: text.into_owned(), guessed: false });
    }
    Ok(match String::from_utf8(bytes) {
        Ok(text) => Decoded { text, guessed: false },
        // A file that two editors have touched holds both encodings.
        Err(error) => {
            let mut text = String::new();
            for chunk in error.as_bytes().utf8_chunks() {
                text.push_str(chunk.valid());
                text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
            }
            Decoded { text, guessed: true }
        }
    })
}

/// UTF-16 without a byte-order mark shows in the zero halves of its ASCII characters.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let units = || bytes.chunks_exact(2).take(256);
    let mostly = |half: usize| {
        let ascii = units().filter(|unit| unit[half] == 0 && unit[1 - half] != 0).count();
        bytes.len().is_multiple_of(2) && ascii * 2 > units().count()
    };
    match (mostly(1), mostly(0)) {
        (true, _) => UTF_16LE,
        (_, true) => UTF_16BE,
        _ => UTF_8,
    }
}

/// Makes every line end in `\n` alone. A lone `\r` ends a line only in a text without `\n`.
pub(super) fn unify_line_ends(text: String) -> String {
    match (text.contains('\r'), text.contains('\n')) {
        (false, _) => text,
        (true, true) => text.replace("\r\n", "\n"),
        (true, false) => text.replace('\r', "\n"),
    }
}
