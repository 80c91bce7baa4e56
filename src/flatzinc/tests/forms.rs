//! The text and the JSON form give the same model, in any encoding.

use super::parse_with_warnings;
use super::{assert_same, error, read_file, read_items};

const TEXT: &str = r#"predicate set_min(var set of int: s, var int: m);
var {1,3,4}: x :: output_var;
var bool: b :: is_defined_var;
var set of 1..4: s :: output_var :: set_domain("hybrid");
var int: u;
var 0..3: y = x;
array [1..2] of int: w = [2,-0x1];
array [1..2] of var int: a :: output_var = [7,u];
constraint int_lin_le_reif(w,[x,a[2]],3,b) :: defines_var(b) :: mzn_path("a \"path\"");
constraint set_subset(s,{1,2,4}); % a comment
constraint bool_clause([b,false],[]); /* another */
solve :: seq_search([int_search(a,first_fail,indomain_max,complete)]) :: restart_geometric(1.5,10) maximize y;
"#;

const JSON: &str = r#"{
  "solve": {"ann": [
    {"id": "seq_search", "args": [[{"id": "int_search", "args": ["a", "first_fail", "indomain_max", "complete"]}]]},
    {"args": [1.5, 10], "id": "restart_geometric"}], "objective": "y", "method": "maximize"},
  "output": ["x", "s", "a"],
  "constraints": [
    {"id": "int_lin_le_reif", "args": ["w", ["\u0078", "u"], 3, "b"], "defines": "b",
     "ann": [{"id": "mzn_path", "args": [{"string": "a \"path\""}]}]},
    {"id": "set_subset", "args": ["s", {"set": [[1, 2], [4, 4]]}]},
    {"id": "bool_clause", "args": [["b", false], []]}],
  "arrays": {"w": {"a": [2, -1]}, "a": {"a": [7, "u"], "introduced": true}},
  "variables": {
    "y": {"type": "int", "domain": [[0, 3]], "rhs": "x"},
    "x": {"type": "int", "domain": [[1, 1], [3, 4]]},
    "b": {"type": "bool", "defined": true},
    "s": {"type": "set of int", "domain": [[1, 4]], "ann": [{"id": "set_domain", "args": [{"string": "hybrid"}]}]},
    "u": {"type": "int", "extra": {"of": ["a later version"]}}},
  "version": "1.0"
}"#;

#[test]
fn text_and_json_give_the_same_model() {
    assert_same(&read_file(TEXT), &read_file(JSON));
    let fixed = r#"{"variables": {"b": {"type": "bool", "domain": [[true, true]]}}, "solve": {"method": "satisfy"}}"#;
    assert_same(&read_file(fixed), &read_items("var bool: b; constraint bool_ne(b,false);"));
}

#[test]
fn encodings_make_no_difference() {
    for form in [TEXT, JSON] {
        let windows = format!("\u{feff}{}", form.replace('\n', "\r\n"));
        let latin1 = form.replace("a comment", "~").replace("a \\\"", "~\\\"");
        let latin1: Vec<u8> = latin1.bytes().map(|byte| if byte == b'~' { 0xe9 } else { byte }).collect();
        let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
        let wide =
            [&windows, form].into_iter().flat_map(|text| [u16::to_le_bytes, u16::to_be_bytes].map(|o| utf16(text, o)));
        let narrow = [&windows, &form.replace('\n', "\r"), form.trim_end()].map(|text| text.as_bytes().to_vec());
        for saved in wide.chain(narrow).chain([latin1]) {
            assert_same(&read_file(saved), &read_file(form));
        }
    }
}

#[test]
fn a_fault_has_the_same_place_in_any_encoding() {
    let text = "% é\nvar 1..3: x;\nconstraint int_le(x, y);";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for saved in [text.into(), utf16, text.replace('\n', "\r").into()] {
        assert!(parse_with_warnings("m", &saved).unwrap_err().to_string().starts_with("m:3:22: unknown name"));
    }
}

#[test]
fn a_name_cannot_forge_a_line_of_output() {
    let with_name = |name: &str| {
        format!(
            r#"{{"variables": {{"{name}": {{"type": "bool"}}}}, "output": ["{name}"], "solve": {{"method": "satisfy"}}}}"#
        )
    };
    for name in [r"x\n==========\ny", "%%%mzn-stat: objective", " -----", "=====", r"\u001b[2J"] {
        assert!(error(&with_name(name)).contains("would not read as a name"));
    }
    assert_eq!(&*read_file(with_name("'größe 1%'")).outputs[0].name, "'größe 1%'");
}

#[test]
fn every_truncation_is_refused() {
    for form in [TEXT.trim_end(), JSON] {
        for length in 0..form.len() {
            assert!(parse_with_warnings("m", &form.as_bytes()[..length]).is_err(), "{}", &form[..length]);
        }
    }
}

#[test]
fn mutations_give_a_model_or_one_located_message() {
    let splices = ["9223372036854775807", "-9223372036854775808", "infinity", "1..0", "[]", "{}", "null", "1e9", "é"];
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..40_000 {
        let mut input = [TEXT, JSON][round % 2].as_bytes().to_vec();
        for _ in 0..random.usize(1..4) {
            let [target, source] = [(); 2].map(|()| {
                let start = random.usize(..input.len());
                start..input.len().min(start + random.usize(..8))
            });
            let replacement = match random.u8(..4) {
                0 => vec![random.u8(..)],
                1 => splices[random.usize(..splices.len())].into(),
                _ => input[source].to_vec(),
            };
            input.splice(target, replacement);
        }
        if let Err(error) = parse_with_warnings("m", &input) {
            let message = error.to_string();
            let is_located = message.split(':').skip(1).take(2).all(|number| number.parse::<u32>().is_ok());
            assert!(is_located && !message.contains('\n'), "{message}");
        }
    }
}
