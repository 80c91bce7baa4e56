//! The tokens of the text form. Each parser here also consumes the blanks after its token.
//!
//! The parsers of expressions and items are made from these. A [`SyntaxError`] says what was expected, and where.

use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{digit1, one_of};
use nom::combinator::{opt, recognize};
use nom::error::{ErrorKind, ParseError};
use nom::{IResult, Parser};

use crate::flatzinc::diagnostic::{Diagnostic, Place, Quoted};
use crate::flatzinc::item::Kind;
use crate::flatzinc::limits::OUT_OF_RANGE;

pub type Parsed<'a, T> = IResult<&'a [u8], T, SyntaxError<'a>>;

#[derive(Debug)]
pub enum SyntaxError<'a> {
    /// The input from where it went wrong, and what should have come there.
    Expected(&'a [u8], &'static str),
    /// The input from where it went wrong, and the whole cause.
    Invalid(&'a [u8], &'static str),
}

impl<'a> ParseError<&'a [u8]> for SyntaxError<'a> {
    fn from_error_kind(input: &'a [u8], _: ErrorKind) -> Self {
        Self::Expected(input, "FlatZinc")
    }

    fn append(_: &'a [u8], _: ErrorKind, other: Self) -> Self {
        other
    }
}

impl From<SyntaxError<'_>> for Diagnostic {
    fn from(error: SyntaxError<'_>) -> Self {
        match error {
            SyntaxError::Invalid(input, cause) => Place::of(input).says(cause),
            SyntaxError::Expected(input @ [], what) => {
                Place::of(input).says(format!("expected {what}, found the end of the file"))
            }
            SyntaxError::Expected(input, what) => {
                let length = input.iter().take_while(|&&byte| is_word(byte) || !byte.is_ascii()).count();
                Place::of(input).says(format!("expected {what}, found {}", Quoted(&input[..length.max(1)])))
            }
        }
    }
}

pub fn expected<'a, T>(input: &'a [u8], what: &'static str) -> Parsed<'a, T> {
    Err(nom::Err::Error(SyntaxError::Expected(input, what)))
}

pub fn invalid<'a, T>(input: &'a [u8], cause: &'static str) -> Parsed<'a, T> {
    Err(nom::Err::Failure(SyntaxError::Invalid(input, cause)))
}

/// Skips white space and comments, then yields `value`.
#[inline(always)]
pub fn blanks_after<T>(input: &[u8], value: T) -> Parsed<'_, T> {
    // Most tokens have no blank after them, or one space. Nothing that is skipped starts with a byte in these ranges.
    match input {
        [b'0'..=u8::MAX | b'&'..=b'.', ..] => Ok((input, value)),
        [b' ', b'0'..=u8::MAX, ..] => Ok((&input[1..], value)),
        _ => skip_blanks(input).map(|(rest, ())| (rest, value)),
    }
}

#[inline(never)]
fn skip_blanks(mut input: &[u8]) -> Parsed<'_, ()> {
    loop {
        input = match input {
            [b' ' | b'\t'..=b'\r', rest @ ..] => rest,
            [b'%', rest @ ..] => &rest[memchr::memchr(b'\n', rest).unwrap_or(rest.len())..],
            [b'/', b'*', rest @ ..] => match memchr::memmem::find(rest, b"*/") {
                Some(end) => &rest[end + 2..],
                None => return invalid(input, "this comment never ends; close it with `*/`"),
            },
            _ => return Ok((input, ())),
        };
    }
}

/// Punctuation or a keyword. `quoted` is the token in backticks, as messages show it.
#[inline(always)]
pub fn token<'a>(quoted: &'static str) -> impl Fn(&'a [u8]) -> Parsed<'a, ()> {
    let text = &quoted.as_bytes()[1..quoted.len() - 1];
    // For a few bytes, a loop is faster than the call to `memcmp` that `strip_prefix` makes.
    let is_text = move |start: &[u8]| start.iter().zip(text).all(|(a, b)| a == b);
    // Once inlined, the comparison is with constants.
    #[inline(always)]
    move |input| match input.split_at_checked(text.len()).filter(|parts| is_text(parts.0)) {
        Some((_, rest)) if !(is_word(text[0]) && rest.first().is_some_and(|&byte| is_word(byte))) => {
            blanks_after(rest, ())
        }
        _ => expected(input, quoted),
    }
}

/// Says whether the [`token`] is there, and consumes it if so.
#[inline(always)]
pub fn optional<'a>(input: &'a [u8], quoted: &'static str) -> Parsed<'a, bool> {
    match token(quoted)(input) {
        Err(nom::Err::Error(_)) => Ok((input, false)),
        outcome => outcome.map(|(rest, ())| (rest, true)),
    }
}

fn is_word(byte: u8) -> bool {
    static WORD_BYTES: [bool; 256] = {
        let mut table = [false; 256];
        let mut byte = 0u8;
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    WORD_BYTES[usize::from(byte)]
}

/// The length of the word at the start of `input`.
fn word_length(input: &[u8]) -> usize {
    // Names are most of a file. The loop over a chunk of fixed length is unrolled, with no test for the end of input.
    let within_chunk = input.first_chunk::<24>().and_then(|chunk| (0..24).find(|&index| !is_word(chunk[index])));
    within_chunk.unwrap_or_else(|| input.iter().take_while(|&&byte| is_word(byte)).count())
}

pub fn name(input: &[u8]) -> Parsed<'_, &[u8]> {
    match input.split_at(word_length(input)) {
        ([] | [b'0'..=b'9', ..], _) => expected(input, "a name"),
        (word, rest) => blanks_after(rest, word),
    }
}

/// What stands between the quotes, with its escapes as they are.
pub fn string(input: &[u8]) -> Parsed<'_, &[u8]> {
    let (contents, _) = tag("\"")(input)?;
    let mut rest = contents;
    loop {
        rest = match take_while(|byte| !matches!(byte, b'"' | b'\\' | b'\n'))(rest)?.0 {
            [b'"', after @ ..] => return blanks_after(after, &contents[..contents.len() - after.len() - 1]),
            [b'\\', escaped, after @ ..] if *escaped != b'\n' => after,
            _ => return invalid(input, "this string does not end on its line; close it with `\"`"),
        };
    }
}

#[derive(Clone, Copy)]
pub enum Number {
    Int(i64),
    Float(f64),
    /// `infinity`, with any sign.
    Infinite {
        negative: bool,
    },
}

impl From<Number> for Kind<'_> {
    fn from(number: Number) -> Self {
        match number {
            Number::Int(value) => Self::Int(value),
            Number::Float(_) | Number::Infinite { .. } => Self::Float(number.float()),
        }
    }
}

impl Number {
    pub fn float(self) -> f64 {
        match self {
            Self::Int(value) => value as f64,
            Self::Float(value) => value,
            Self::Infinite { negative: true } => f64::NEG_INFINITY,
            Self::Infinite { negative: false } => f64::INFINITY,
        }
    }
}

pub fn number(input: &[u8]) -> Parsed<'_, Number> {
    // Nearly all numbers are decimal integers with too few digits to overflow.
    const SAFE_DIGITS: usize = 18;
    let (sign, mut rest) = input.strip_prefix(b"-").map_or((1, input), |rest| (-1, rest));
    let (mut magnitude, mut digits) = (0, 0);
    while let ([digit @ b'0'..=b'9', after @ ..], ..SAFE_DIGITS) = (rest, digits) {
        (magnitude, digits, rest) = (10 * magnitude + i64::from(digit - b'0'), digits + 1, after);
    }
    match rest {
        [b',' | b']' | b')' | b'}' | b':' | b';' | b' ', ..] | [b'.', b'.', ..] if digits > 0 => {
            blanks_after(rest, Number::Int(sign * magnitude))
        }
        _ => number_in_any_form(input),
    }
}

#[inline(never)]
fn number_in_any_form(input: &[u8]) -> Parsed<'_, Number> {
    let negative = input.starts_with(b"-");
    let unsigned = if negative || input.starts_with(b"+") { &input[1..] } else { input };
    let (radix, digits) = match unsigned {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        [b'0', b'o', digits @ ..] => (8, digits),
        [b'i', ..] => return token("`infinity`").map(|()| Number::Infinite { negative }).parse(unsigned),
        _ => (10, unsigned),
    };
    let (rest, digits) = take_while(|byte| char::from(byte).is_digit(radix))(digits)?;
    if digits.is_empty() {
        return expected(input, "a number");
    }
    if radix == 10 && matches!(rest, [b'.', b'0'..=b'9', ..] | [b'e' | b'E', ..]) {
        return float(input);
    }
    let magnitude = digits.iter().try_fold(0u64, |sum, &digit| {
        sum.checked_mul(radix.into())?.checked_add(char::from(digit).to_digit(radix)?.into())
    });
    let value = magnitude.and_then(|m| if negative { 0i64.checked_sub_unsigned(m) } else { m.try_into().ok() });
    value.map_or_else(|| invalid(input, OUT_OF_RANGE), |value| blanks_after(rest, Number::Int(value)))
}

fn float(input: &[u8]) -> Parsed<'_, Number> {
    let sign = || opt(one_of("+-"));
    let exponent = (one_of("eE"), sign(), digit1);
    let (rest, text) = recognize((sign(), digit1, opt((tag("."), digit1)), opt(exponent))).parse(input)?;
    match String::from_utf8_lossy(text).parse() {
        Ok(value) if f64::is_finite(value) => blanks_after(rest, Number::Float(value)),
        _ => invalid(input, "this number is out of range for a 64-bit float"),
    }
}

pub fn integer(input: &[u8]) -> Parsed<'_, i64> {
    match number(input) {
        Ok((rest, Number::Int(value))) => Ok((rest, value)),
        Err(failure @ nom::Err::Failure(_)) => Err(failure),
        _ => expected(input, "an integer"),
    }
}
