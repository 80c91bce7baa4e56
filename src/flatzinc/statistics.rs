//! Blocks of `%%%mzn-stat:` lines. Each value must be a MiniZinc literal.
//!
//! The command line's report adds the values of one block through [`Statistics`].

use std::fmt;

/// One block. It displays as its lines and the closing line, each ended by a newline.
#[derive(Debug, Default)]
pub struct Statistics {
    lines: String,
}

impl Statistics {
    pub fn int(&mut self, key: &str, value: impl itoa::Integer) -> &mut Self {
        self.line(key, itoa::Buffer::new().format(value))
    }

    /// Writes six decimals. A value that is not finite has no literal, and is left out.
    pub fn float(&mut self, key: &str, value: f64) -> &mut Self {
        if value.is_finite() { self.line(key, &format!("{value:.6}")) } else { self }
    }

    /// The same with all its digits.
    pub fn exact_float(&mut self, key: &str, value: f64) -> &mut Self {
        if value.is_finite() { self.line(key, &super::output::float_literal(value)) } else { self }
    }

    /// `value` has no quote, backslash or line break in it.
    pub fn text(&mut self, key: &str, value: &str) -> &mut Self {
        self.line(key, &format!("\"{value}\""))
    }

    fn line(&mut self, key: &str, literal: &str) -> &mut Self {
        self.lines.extend(["%%%mzn-stat: ", key, "=", literal, "\n"]);
        self
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}%%%mzn-stat-end", self.lines)
    }
}
