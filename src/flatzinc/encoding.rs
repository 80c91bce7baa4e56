//! Undoes what editors and shells do to a text file when they save it.
//!
//! `parse` passes all input through [`normalise`] before it chooses a front end.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

/// The text of a file without its byte-order mark, in an encoding that agrees with ASCII, and with a
/// line feed at each line's end. Other bytes stay as they are: they mean nothing outside comments and
/// strings.
pub fn normalise(bytes: &[u8]) -> Cow<'_, [u8]> {
    let (encoding, mark_length) = Encoding::for_bom(bytes).unwrap_or_else(|| (guess(bytes), 0));
    let mut text = match &bytes[mark_length..] {
        text if encoding == UTF_8 => Cow::Borrowed(text),
        text => encoding.decode_without_bom_handling(text).0.into_owned().into_bytes().into(),
    };
    if memchr::memchr(b'\n', &text).is_none() && memchr::memchr(b'\r', &text).is_some() {
        text.to_mut().iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    }
    text
}

/// Both forms start with an ASCII character, which UTF-16 pads with a zero.
fn guess(bytes: &[u8]) -> &'static Encoding {
    match bytes {
        [1..128, 0, ..] => UTF_16LE,
        [0, 1..128, ..] => UTF_16BE,
        _ => UTF_8,
    }
}
