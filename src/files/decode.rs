//! Turns bytes into text, however an editor saved them.

/// What Windows-1252 has for the bytes from 0x80 on, up to where it agrees with Unicode again.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
}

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
    let (encoding, mark) = sniff(&bytes);
    bytes.drain(..mark);
    if encoding != Encoding::Utf8 {
        let text = from_utf16(&bytes, encoding);
        let text = text.ok_or("it begins as UTF-16, but is cut short or damaged")?;
        return Ok(Decoded { text, guessed: false });
    }
    Ok(match String::from_utf8(bytes) {
        Ok(text) => Decoded { text, guessed: false },
        // A file that two editors have touched holds both encodings.
        Err(error) => {
            let mut text = String::new();
            for chunk in error.as_bytes().utf8_chunks() {
                text.push_str(chunk.valid());
                text.extend(chunk.invalid().iter().map(|&byte| from_windows_1252(byte)));
            }
            Decoded { text, guessed: true }
        }
    })
}

/// The encoding, and the length of its byte-order mark.
pub(super) fn sniff(bytes: &[u8]) -> (Encoding, usize) {
    match bytes {
        [0xef, 0xbb, 0xbf, ..] => (Encoding::Utf8, 3),
        [0xff, 0xfe, ..] => (Encoding::Utf16Le, 2),
        [0xfe, 0xff, ..] => (Encoding::Utf16Be, 2),
        _ => (unmarked(bytes), 0),
    }
}

pub(super) fn from_utf16(bytes: &[u8], encoding: Encoding) -> Option<String> {
    let unit = if encoding == Encoding::Utf16Le { u16::from_le_bytes } else { u16::from_be_bytes };
    let (pairs, []) = bytes.as_chunks() else { return None };
    char::decode_utf16(pairs.iter().map(|&pair| unit(pair))).map(Result::ok).collect()
}

pub(super) fn from_windows_1252(byte: u8) -> char {
    WINDOWS_1252.chars().nth(byte.wrapping_sub(0x80).into()).unwrap_or(byte.into())
}

/// UTF-16 without a byte-order mark shows in the zero halves of its ASCII characters.
fn unmarked(bytes: &[u8]) -> Encoding {
    let units = || bytes.chunks_exact(2).take(256);
    let mostly = |half: usize| {
        let ascii = units().filter(|unit| unit[half] == 0 && unit[1 - half] != 0).count();
        bytes.len().is_multiple_of(2) && ascii * 2 > units().count()
    };
    match (mostly(1), mostly(0)) {
        (true, _) => Encoding::Utf16Le,
        (_, true) => Encoding::Utf16Be,
        _ => Encoding::Utf8,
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
