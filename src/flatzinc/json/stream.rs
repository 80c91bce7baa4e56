//! Decoding parts of a JSON text, a member at a time and with errors at their true place.
//!
//! The JSON front end walks each section with [`for_each_element`] or [`for_each_entry`], so no section exists as a
//! tree.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::flatzinc::diagnostic::{Diagnostic, Place, Result};

/// A well-formed JSON value that is still a slice of the input.
pub type Raw<'a> = &'a RawValue;

pub fn decode<'a, T: Deserialize<'a>>(text: &'a str) -> Result<T> {
    serde_json::from_str(text).map_err(|error| locate(text, &error))
}

/// serde_json counts lines and columns from the start of `text`, which may be any part of the input.
fn locate(text: &str, error: &serde_json::Error) -> Diagnostic {
    let line_start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let offset = if error.is_eof() { text.len() } else { line_start + error.column().saturating_sub(1) };
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    Place::of(&text.as_bytes()[offset.min(text.len())..]).says(format!("invalid JSON FlatZinc: {cause}"))
}

pub fn for_each_element<'a, T: Deserialize<'a>>(array: Raw<'a>, mut visit: impl FnMut(T) -> Result<()>) -> Result<()> {
    stream(array, false, &mut |_, element| visit(element))
}

pub fn for_each_entry<'a, T: Deserialize<'a>>(
    object: Raw<'a>,
    mut visit: impl FnMut(Raw<'a>, T) -> Result<()>,
) -> Result<()> {
    stream(object, true, &mut visit)
}

/// Decodes one member of an array or an object at a time, and passes it on with its key.
fn stream<'a, T: Deserialize<'a>>(
    whole: Raw<'a>,
    is_object: bool,
    visit: &mut dyn FnMut(Raw<'a>, T) -> Result<()>,
) -> Result<()> {
    let mut members = Members { is_object, visit, refusal: None };
    let mut input = serde_json::Deserializer::from_str(whole.get());
    let outcome = if is_object { input.deserialize_map(&mut members) } else { input.deserialize_seq(&mut members) };
    outcome.map_err(|error| members.refusal.unwrap_or_else(|| locate(whole.get(), &error)))
}

struct Members<'v, 'a, T> {
    is_object: bool,
    visit: &'v mut dyn FnMut(Raw<'a>, T) -> Result<()>,
    /// What `visit` objected to, which serde's errors cannot carry.
    refusal: Option<Diagnostic>,
}

impl<'a, T> Members<'_, 'a, T> {
    fn pass_on<E: de::Error>(&mut self, key: Raw<'a>, member: T) -> std::result::Result<(), E> {
        (self.visit)(key, member).map_err(|refusal| {
            self.refusal = Some(refusal);
            E::custom("refused")
        })
    }
}

impl<'a, T: Deserialize<'a>> Visitor<'a> for &mut Members<'_, 'a, T> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_object { "an object" } else { "an array" })
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut array: A) -> std::result::Result<(), A::Error> {
        while let Some(element) = array.next_element()? {
            self.pass_on(RawValue::NULL, element)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(self, mut object: A) -> std::result::Result<(), A::Error> {
        while let Some((key, value)) = object.next_entry()? {
            self.pass_on(key, value)?;
        }
        Ok(())
    }
}
