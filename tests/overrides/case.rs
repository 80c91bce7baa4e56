//! How the cases are written down.

/// Calls over one set of variables. In any text, `F` is the index at which arrays start.
pub struct Case {
    /// The files under test, without `.mzn`. Each stands for its `_reif` file too.
    pub overrides: &'static [&'static str],
    /// The only file that the model includes.
    pub include: &'static str,
    /// A FlatZinc constraint that the first call must become.
    pub native: &'static str,
    pub variables: &'static str,
    pub calls: &'static [Call],
}

/// A constraint. `@x` in it stands for each of the `SHAPES` of the array `x`, which has three items.
#[derive(Clone, Copy)]
pub enum Call {
    /// Means what the standard library makes of it.
    Same(&'static str),
    /// Means the second text, its definition. The standard library gets it wrong, or cannot compile it.
    Means(&'static str, &'static str),
    /// As `Same`, but MiniZinc 2.6.4 cannot compile it below a negation or an equivalence, with any library.
    Positive(&'static str),
    /// As `Same`, but MiniZinc compiles it only at the root.
    AtRoot(&'static str),
}

/// The whole array, one item, and a repeated variable. Empty arrays have calls of their own, since few standard
/// decompositions take them.
const SHAPES: [&str; 3] = ["#", "array1d(F + 1..F + 1, [#[F]])", "array1d(F..F + 2, [#[F + 1], #[F], #[F + 1]])"];

/// What every model may use. `like` gives the first of `values` the indices of `xs`.
pub const HELPERS: &str = "array [1..0] of int: nothing = [];
    function array [int] of int: like(array [int] of var int: xs, array [int] of int: values) =
        array1d(index_set(xs), [values[i] | i in 1..length(xs)]);";

/// A call in one shape.
pub struct Instance {
    pub text: String,
    /// What the standard library is given.
    pub reference: String,
    pub is_negatable: bool,
    pub is_reifiable: bool,
}

impl Case {
    pub fn instances(&self) -> Vec<Instance> {
        let mut instances = Vec::new();
        for &call in self.calls {
            let (text, reference) = match call {
                Call::Same(text) | Call::Positive(text) | Call::AtRoot(text) => (text, text),
                Call::Means(text, meaning) => (text, meaning),
            };
            let shapes = if text.contains('@') { &SHAPES[..] } else { &SHAPES[..1] };
            instances.extend(shapes.iter().map(|shape| Instance {
                text: shaped(text, shape),
                reference: shaped(reference, shape),
                is_negatable: !matches!(call, Call::Positive(_) | Call::AtRoot(_)),
                is_reifiable: !matches!(call, Call::AtRoot(_)),
            }));
        }
        instances
    }
}

fn shaped(text: &str, shape: &str) -> String {
    let mut parts = text.split('@');
    let start = parts.next().unwrap_or_default().to_owned();
    parts.fold(start, |text, part| text + &shape.replace('#', &part[..1]) + &part[1..])
}
