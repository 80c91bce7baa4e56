//! The cases on floats. Only integers are shown, so that solutions can be compared as text.

use crate::case::Call::Same;
use crate::case::Case;

pub const CASES: &[Case] = &[Case {
    overrides: &["fzn_if_then_else_float", "fzn_if_then_else_var_float"],
    include: "globals",
    native: "array_float_element",
    variables: "array [F..F + 1] of var bool: p; var 0..3: n;",
    calls: &[
        Same("if p[F] then 0.5 elseif p[F + 1] then 2.5 else 1.0 endif <= n"),
        Same("if p[F] then 0.5 * n else 1.0 endif < 1.0"),
        Same("if p[F] then 0.5 * n elseif p[F + 1] then n - 1.5 else 0.25 endif > 0.4"),
    ],
}];
