//! Breaks symmetry with VeriPB's dominance rule (Bogaerts, Gocht, McCreesh and Nordström, "Certified dominance and
//! symmetry breaking for combinatorial optimisation", 2023).
//!
//! The proof declares a lexicographic order on some variables. If there is a solution then there is a greatest, so
//! any assignment that a symmetry would make greater may be ruled out. The checker verifies that it is a symmetry.

use std::fmt::Write;

use num_bigint::BigUint;

use super::inequality::{Inequality, Lit, Sum};
use super::journal::{Id, Kind};
use super::rules::{Logger, Row};
use super::search::Nogood;

/// The search sees this many places of a comparison, so that its weights fit in a word.
const MAX_PLACES: usize = 56;

/// The variables that a symmetry moves, ascending, each with the literal that takes its place.
pub type Symmetry = Vec<(Lit, Lit)>;

pub fn image(symmetry: &Symmetry, lit: Lit) -> Lit {
    let found = symmetry.binary_search_by_key(&Lit::of(lit.variable()), |entry| entry.0);
    found.map_or(lit, |place| symmetry[place].1.with_sign(lit.is_positive()))
}

pub struct Order {
    /// The most significant comes first.
    lits: Vec<Lit>,
    /// By place, in decimal.
    weights: Vec<String>,
    id: Id,
}

impl Order {
    /// Marks the place in the proof where an order is loaded. The checker must then know no rows but those of the
    /// formula and `core`. A symmetry must preserve those, and nothing that is derived later.
    pub fn reserve(core: &[Id], logger: &mut Logger) -> Id {
        logger.journal.add(Kind::Order, "", core)
    }

    pub fn new(lits: Vec<Lit>, id: Id, logger: &mut Logger) -> Self {
        let weights: Vec<String> = (0..lits.len()).rev().map(|bit| (BigUint::from(1u8) << bit).to_string()).collect();
        let [left, right, third] =
            ["u", "v", "w"].map(|name| String::from_iter((0..lits.len()).map(|i| format!(" {name}{i}"))));
        let terms: String =
            weights.iter().enumerate().map(|(i, weight)| format!("{weight} u{i} -{weight} v{i} ")).collect();
        let names: String = lits.iter().map(|lit| format!(" {lit}")).collect();
        let text = format!(
            "def_order lex{0}\nvars left{left}; right{right}; end;\ndef {terms}>= 0; end;\n\
             transitivity vars fresh_right{third}; end; proof proofgoal #1 pol 1 2 + 3 +; qed : -1; qed; end;\n\
             end;\nload_order lex{0}{names}",
            id.0
        );
        logger.journal.fill(id, text);
        Self { lits, weights, id }
    }

    fn write_witness(symmetry: &Symmetry, text: &mut String) {
        text.push_str(" :");
        for lit in symmetry.iter().flat_map(|&(own, image)| [own, image]) {
            text.push(' ');
            lit.write(text);
        }
    }

    /// Derives that an assignment is no less than its image. The inequality that is returned compares only the first
    /// places, and so serves for propagation alone. `None` if the symmetry moves no variable of the order.
    pub fn break_symmetry(&self, symmetry: &Symmetry, logger: &mut Logger) -> Option<Row> {
        let (mut text, mut places) = (String::from("dom "), Vec::new());
        for (&lit, weight) in self.lits.iter().zip(&self.weights).filter(|own| image(symmetry, *own.0) != *own.0) {
            let other = image(symmetry, lit);
            _ = write!(text, "{weight} {lit} -{weight} {other} ");
            // Where two variables are swapped, the later place is tied whenever the earlier one is.
            let mirrors = |&(a, b): &(Lit, Lit)| (b, a) == (lit, other) || (!b, !a) == (lit, other);
            if places.len() < MAX_PLACES && !places.iter().any(mirrors) {
                places.push((lit, other));
            }
        }
        places.first()?;
        text.push_str(">= 0");
        Self::write_witness(symmetry, &mut text);
        text.push_str(" : subproof proofgoal #2 pol -1 -2 +; qed : -1; qed");
        let inequality =
            places.iter().fold(Sum::default(), |sum, &(own, other)| sum * 2 + own - other).not_negative()?;
        Some(Row { inequality, id: logger.journal.add(Kind::WithSubproof, &text, &[self.id]) })
    }

    /// Derives a clause against the current values, which must be less than their image.
    pub fn rule_out(&self, symmetry: &Symmetry, value_of: impl Fn(Lit) -> Option<bool>, logger: &mut Logger) -> Nogood {
        let mut lits = Vec::new();
        for (lit, other) in self.lits.iter().map(|&lit| (lit, image(symmetry, lit))).filter(|pair| pair.0 != pair.1) {
            // A place cannot fall if it is 0 before, or if it is 1 after.
            let (is_low, ends_high) = (value_of(lit) == Some(false), value_of(other) == Some(true));
            lits.extend([is_low.then_some(lit), ends_high.then_some(!other)].into_iter().flatten());
            if is_low && ends_high {
                break;
            }
        }
        lits.sort_unstable();
        lits.dedup();
        let mut text = String::from("dom ");
        Inequality::clause(lits.iter().copied()).write(&mut text);
        Self::write_witness(symmetry, &mut text);
        Nogood { lits, id: logger.journal.add(Kind::Derivation, &text, &[self.id]) }
    }
}
