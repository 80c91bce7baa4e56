//! Tests of the reader and the writers, through their public faces.

mod annotations;
mod constraints;
mod declarations;
mod errors;
mod forms;
mod output;

use super::ReadError;
use crate::context::StopToken;
use crate::model::Model;

fn parse_with_warnings(name: &str, bytes: &[u8]) -> Result<(Model, Vec<String>), ReadError> {
    super::parse_with_warnings(name, bytes, super::Detail::Model, &StopToken::default())
        .map(|(instance, warnings)| (instance.model, warnings))
}

/// Reads a whole file, which must raise no warning.
fn read_file(input: impl AsRef<[u8]>) -> Model {
    let (model, warnings) = parse_with_warnings("m", input.as_ref()).unwrap();
    assert_eq!(warnings, [""; 0]);
    model
}

/// Reads items that lack only the solve item.
fn read_items(items: &str) -> Model {
    read_file(format!("{items} solve satisfy;"))
}

fn error(input: &str) -> String {
    parse_with_warnings("m", input.as_bytes()).expect_err(input).to_string()
}

fn assert_same(left: &Model, right: &Model) {
    assert_eq!(format!("{left:?}"), format!("{right:?}"));
}
