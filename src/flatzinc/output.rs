//! Solutions and status lines, as the MiniZinc driver reads them.
//!
//! The command line and the library format each solution with [`write_solution`]. The command line ends with the line
//! of a [`Status`].

use super::universe;
use crate::model::{Assignment, Output, Shape, Terms};
use crate::sets::RangeSet;

/// How a run ended. A run that stops early after a solution has no status.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// All solutions were shown, or the last one is optimal.
    Complete,
    Unsatisfiable,
    Unbounded,
    /// Stopped with neither a solution nor a proof.
    Unknown,
}

pub const SOLUTION_END: &str = "----------";

impl Status {
    pub fn of(is_complete: bool, solutions: u64) -> Option<Self> {
        match (is_complete, solutions) {
            (true, 0) => Some(Self::Unsatisfiable),
            (true, _) => Some(Self::Complete),
            (false, 0) => Some(Self::Unknown),
            (false, _) => None,
        }
    }

    pub fn line(self) -> &'static str {
        match self {
            Self::Complete => "==========",
            Self::Unsatisfiable => "=====UNSATISFIABLE=====",
            Self::Unbounded => "=====UNBOUNDED=====",
            Self::Unknown => "=====UNKNOWN=====",
        }
    }
}

/// Appends a solution and the line that ends it. Enumeration spends much of its time here, so this
/// avoids `fmt`.
pub fn write_solution(out: &mut Vec<u8>, outputs: &[Output], values: &Assignment) {
    for output in outputs {
        out.extend_from_slice(output.name.as_bytes());
        out.extend_from_slice(b" = ");
        let ending: &[u8] = match &output.shape {
            Shape::Scalar => b";\n",
            Shape::List => {
                out.push(b'[');
                b"];\n"
            }
            Shape::Array(ranges) => {
                out.extend_from_slice(b"array");
                write_int(out, ranges.len());
                out.extend_from_slice(b"d(");
                write_separated(out, b", ", ranges, write_range);
                out.extend_from_slice(b", [");
                b"]);\n"
            }
        };
        match &output.terms {
            _ if output.floats.is_some() => {
                write_separated(out, b", ", output.floats.iter().flat_map(|terms| &**terms), |out, &term| {
                    out.extend_from_slice(float_literal(values.float(term)).as_bytes())
                })
            }
            Terms::Ints(terms) => write_separated(out, b", ", &**terms, |out, &term| write_int(out, values.int(term))),
            Terms::Bools(terms) => write_separated(out, b", ", &**terms, |out, &term| {
                out.extend_from_slice(if values.bool(term) { b"true" } else { b"false" });
            }),
            Terms::Sets(terms) => write_separated(out, b", ", &**terms, |out, term| write_set(out, values.set(term))),
        }
        out.extend_from_slice(ending);
    }
    out.extend_from_slice(SOLUTION_END.as_bytes());
    out.push(b'\n');
}

fn write_set(out: &mut Vec<u8>, set: &RangeSet) {
    match set.ranges() {
        [range] if range.0 < range.1 => write_range(out, range),
        // The elements of so large a set might not fit in memory.
        ranges if universe::is_oversized(set) => write_separated(out, b" union ", ranges, write_range),
        _ => {
            out.push(b'{');
            write_separated(out, b",", set.iter(), write_int);
            out.push(b'}');
        }
    }
}

fn write_range(out: &mut Vec<u8>, &(low, high): &(i64, i64)) {
    write_int(out, low);
    out.extend_from_slice(b"..");
    write_int(out, high);
}

/// With the fewest digits that read back as the same value. Adding zero turns `-0.0` into `0.0`.
pub(super) fn float_literal(value: f64) -> String {
    let text = format!("{:?}", value + 0.0);
    if text.contains('.') { text } else { text.replace('e', ".0e") }
}

fn write_int(out: &mut Vec<u8>, value: impl itoa::Integer) {
    out.extend_from_slice(itoa::Buffer::new().format(value).as_bytes());
}

fn write_separated<T, const N: usize>(
    out: &mut Vec<u8>,
    separator: &[u8; N],
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut Vec<u8>, T),
) {
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.extend_from_slice(separator);
        }
        write(out, item);
    }
}
