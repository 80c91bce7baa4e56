//! Arithmetic and logic on values in normal form.
//!
//! Every operation returns `None` if its result has no compact polynomial, or the budget is spent.

use super::atoms::{Atom, Atoms};
use super::polynomial::{AtomId, Monomial, Polynomial, Sum, Term, is_moderate};
use super::tuples::Tuples;
use super::{Value, domain};
use crate::context::IncidenceTuning;
use crate::model::{IntId, Model};

/// A function of at most this many atoms is written out from its truth table.
const TABLE_ATOMS: usize = 4;
/// A longer result says no more than a threshold does. Three terms are enough for `or` and `xor`.
const TABLE_TERMS: usize = 3;

pub struct Algebra<'a> {
    pub model: &'a Model,
    pub tuning: IncidenceTuning,
    pub atoms: Atoms,
    pub tuples: Tuples,
    /// Terms that may still be written.
    pub budget: i64,
}

/// A function of a count, as its values from the count's least to its greatest.
pub struct Tabulated {
    pub count: Value,
    pub values: Vec<i64>,
}

impl<'a> Algebra<'a> {
    pub fn spend(&mut self, terms: usize) -> Option<()> {
        self.budget -= terms as i64;
        (self.budget >= 0).then_some(())
    }

    pub fn atom(&mut self, atom: Atom) -> Polynomial {
        Polynomial::atom(self.atoms.id(atom))
    }

    pub fn contract(&mut self, polynomial: Polynomial) -> Polynomial {
        self.tuples.contract(polynomial, self.model, &mut self.atoms)
    }

    pub fn sum(&mut self, parts: &[(Value, i64)]) -> Option<Value> {
        let (mut sum, mut low, mut high) = (Sum::default(), 0i64, 0i64);
        for (part, weight) in parts {
            self.spend(part.polynomial.terms.len())?;
            sum.add(&part.polynomial, *weight);
            let ends = [part.low.checked_mul(*weight)?, part.high.checked_mul(*weight)?];
            (low, high) = (low.checked_add(ends[0].min(ends[1]))?, high.checked_add(ends[0].max(ends[1]))?);
        }
        let polynomial = sum.finish().filter(|_| is_moderate(low) && is_moderate(high))?;
        Some(Value { polynomial, low, high })
    }

    pub fn product(&mut self, left: &Polynomial, right: &Polynomial) -> Option<Polynomial> {
        let size = (left.terms.len() + 1) * (right.terms.len() + 1);
        let has_integer = |own: &Polynomial| own.terms.iter().any(|term| self.atoms.integer(&term.0).is_some());
        if size > self.tuning.product_terms || has_integer(left) || has_integer(right) {
            return None;
        }
        self.spend(size)?;
        let mut sum = Sum::default();
        sum.add(left, right.constant);
        for &(b, other_weight) in right.terms.iter() {
            if left.constant != 0 {
                sum.add_term(b, other_weight * left.constant);
            }
            for (a, weight) in left.terms.iter() {
                if !a.atoms().iter().any(|&x| b.atoms().iter().any(|&y| self.atoms.contradict(x, y))) {
                    sum.add_term(a.times(&b)?, weight * other_weight);
                }
            }
        }
        sum.finish()
    }

    /// Of truth values.
    pub fn all(&mut self, parts: &[Polynomial]) -> Option<Polynomial> {
        let Some((first, rest)) = parts.split_first() else { return Some(Polynomial::constant(1)) };
        let product = rest.iter().try_fold(first.clone(), |product, part| self.product(&product, part));
        product.or_else(|| Some(self.any(&parts.iter().map(Polynomial::negated).collect::<Vec<_>>())?.negated()))
    }

    /// Of truth values.
    pub fn any(&mut self, parts: &[Polynomial]) -> Option<Polynomial> {
        let count = self.count(parts)?;
        let count = Value { polynomial: self.contract(count.polynomial), ..count };
        if count.polynomial.is_count() && self.are_all_exclusive(&count.polynomial.terms)? {
            return Some(count.polynomial);
        }
        let failures: Vec<Polynomial> =
            parts.iter().take_while(|part| part.constant == 1).map(|p| p.negated()).collect();
        if failures.len() == parts.len()
            && let Some(none) = failures.iter().try_fold(Polynomial::constant(1), |all, own| self.product(&all, own))
        {
            return Some(none.negated());
        }
        Some(self.apply(&count, &|n| Some(i64::from(n > 0)))?.polynomial)
    }

    fn are_all_exclusive(&mut self, terms: &[Term]) -> Option<bool> {
        for (place, (later, _)) in terms.iter().enumerate() {
            if !terms[..place].iter().all(|earlier| self.atoms.are_exclusive(later, &earlier.0)) {
                return Some(false);
            }
            self.spend(place * self.atoms.memberships(later).max(1) / 4)?;
        }
        Some(true)
    }

    /// How many of the truth values are true.
    pub fn count(&mut self, parts: &[Polynomial]) -> Option<Value> {
        self.spend(parts.iter().map(|part| part.terms.len()).sum())?;
        Some(Value { polynomial: Sum::of(parts.iter().map(|part| (part, 1)))?, low: 0, high: parts.len() as i64 })
    }

    pub fn equals(&mut self, value: &Value, target: i64) -> Option<Polynomial> {
        if !(value.low..=value.high).contains(&target) {
            return Some(Polynomial::constant(0));
        }
        let direct = self.integers_equal(&value.polynomial, target);
        direct.or_else(|| Some(self.apply(value, &|n| Some(i64::from(n == target)))?.polynomial))
    }

    /// For a polynomial in the values of one or two integers.
    fn integers_equal(&mut self, polynomial: &Polynomial, target: i64) -> Option<Polynomial> {
        let (model, rest) = (self.model, target - polynomial.constant);
        let solve = |id: IntId, weight: i64, rest: i64| {
            (rest % weight == 0 && model.ints[id.index()].contains(rest / weight))
                .then(|| Atom::Equals(id, rest / weight))
        };
        match *polynomial.terms {
            [(x, a)] => Some(solve(self.atoms.integer(&x)?, a, rest).map(|atom| self.atom(atom)).unwrap_or_default()),
            [(x, a), (y, b)] => {
                let (x, y) = (self.atoms.integer(&x)?, self.atoms.integer(&y)?);
                let mut sum = Sum::default();
                for value in self.small_domain(x)? {
                    if let Some(partner) = solve(y, b, rest - a * value) {
                        let first = Monomial::of(self.atoms.id(Atom::Equals(x, value)));
                        sum.add_term(first.with(self.atoms.id(partner))?, 1);
                    }
                }
                sum.finish()
            }
            _ => None,
        }
    }

    fn small_domain(&mut self, id: IntId) -> Option<impl Iterator<Item = i64> + use<'a>> {
        let values = domain(self.model, id).filter(|values| values.len() <= self.tuning.values as u128)?;
        self.spend(values.len() as usize)?;
        Some(values.iter())
    }

    /// For a polynomial in the values of at most two integers: its value under each of their assignments.
    pub fn cases(&mut self, polynomial: &Polynomial) -> Option<Vec<(i64, Monomial)>> {
        let mut cases = vec![(polynomial.constant, Monomial::ONE)];
        for (monomial, weight) in Some(&*polynomial.terms).filter(|terms| terms.len() <= 2)? {
            let id = self.atoms.integer(monomial)?;
            let own: Vec<_> =
                self.small_domain(id)?.map(|v| (weight * v, self.atoms.id(Atom::Equals(id, v)))).collect();
            self.spend(cases.len() * own.len())?;
            let pairs = cases.iter().flat_map(|case| own.iter().map(move |own| (case, own)));
            cases = pairs.filter_map(|(case, own)| Some((case.0 + own.0, case.1.with(own.1)?))).collect();
        }
        Some(cases)
    }

    /// `polynomial` as a function of one count, if it has only thresholds of that count.
    pub fn tabulated(&mut self, polynomial: &Polynomial) -> Option<Tabulated> {
        let number = self.atoms.threshold(&polynomial.terms.first()?.0)?.0;
        let count = self.atoms.counts[number as usize].clone();
        let mut values = vec![0; (count.high - count.low) as usize + 1];
        for (monomial, weight) in polynomial.terms.iter() {
            let (_, threshold) = self.atoms.threshold(monomial).filter(|own| own.0 == number)?;
            values[(threshold - count.low) as usize] += weight;
        }
        self.spend(values.len())?;
        values.iter_mut().fold(polynomial.constant, |before, value| {
            *value += before;
            *value
        });
        Some(Tabulated { count, values })
    }

    /// `function(argument)`, which must be defined over the whole range of the argument.
    pub fn apply(&mut self, argument: &Value, function: &dyn Fn(i64) -> Option<i64>) -> Option<Value> {
        let Tabulated { count, mut values } = match self.tabulated(&argument.polynomial) {
            Some(inner) => inner,
            None if argument.high - argument.low
                > self.tuning.values as i64 + argument.polynomial.terms.len() as i64 =>
            {
                return None;
            }
            None => Tabulated { count: argument.clone(), values: (argument.low..=argument.high).collect() },
        };
        self.spend(values.len())?;
        for value in &mut values {
            *value = function(*value).filter(|&image| is_moderate(image))?;
        }
        let (low, high) = (*values.iter().min()?, *values.iter().max()?);
        let table = Tabulated { count, values };
        let polynomial = (table.as_line())
            .or_else(|| self.by_values(&table))
            .or_else(|| self.by_truth_table(&table))
            .or_else(|| self.by_thresholds(table))?;
        Some(Value { polynomial, low, high })
    }

    /// For a function of one integer, or one that tests two for equality.
    fn by_values(&mut self, table: &Tabulated) -> Option<Polynomial> {
        let (Tabulated { count, values }, mut sum) = (table, Sum::default());
        self.atoms.integer(&count.polynomial.terms.first()?.0)?;
        let occurrences = |value: i64| values.iter().filter(|&&own| own == value).count();
        let usual = [values[0], values[values.len() - 1], 0].into_iter().max_by_key(|&value| occurrences(value))?;
        if count.polynomial.terms.len() > 1 && occurrences(usual) + 1 < values.len() {
            return None;
        }
        sum.add_term(Monomial::ONE, usual);
        for (n, &value) in (count.low..).zip(values).filter(|entry| *entry.1 != usual) {
            sum.add(&self.integers_equal(&count.polynomial, n)?, value - usual);
        }
        sum.finish()
    }

    /// For a function of a few atoms, by the Möbius transform.
    fn by_truth_table(&mut self, table: &Tabulated) -> Option<Polynomial> {
        let Polynomial { constant, terms } = &table.count.polynomial;
        let mut atoms: Vec<AtomId> = Vec::new();
        for &atom in terms.iter().flat_map(|term| term.0.atoms()) {
            if atoms.contains(&atom) {
                continue;
            } else if atoms.len() == TABLE_ATOMS || matches!(self.atoms[atom], Atom::Value(_)) {
                return None;
            }
            atoms.push(atom);
        }
        let chosen = |row: usize| atoms.iter().enumerate().filter(move |bit| row >> bit.0 & 1 == 1).map(|bit| *bit.1);
        let mut weights = [0; 1 << TABLE_ATOMS];
        for (row, weight) in weights[..1 << atoms.len()].iter_mut().enumerate() {
            let holding = terms.iter().filter(|term| term.0.atoms().iter().all(|atom| chosen(row).any(|a| a == *atom)));
            *weight = table.at(constant + holding.map(|term| term.1).sum::<i64>());
        }
        for bit in (0..atoms.len()).map(|place| 1 << place) {
            (0..1 << atoms.len()).filter(|row| row & bit != 0).for_each(|row| weights[row] -= weights[row ^ bit]);
        }
        let mut sum = Sum::default();
        for row in (0..1 << atoms.len()).filter(|&row| weights[row] != 0) {
            if !chosen(row).any(|a| chosen(row).any(|b| self.atoms.contradict(a, b))) {
                sum.add_term(chosen(row).try_fold(Monomial::ONE, Monomial::with)?, weights[row]);
            }
        }
        // With more atoms, only a plain conjunction is clearer than a threshold.
        sum.finish().filter(|own| own.terms.len() <= if atoms.len() <= 2 { TABLE_TERMS } else { 1 })
    }

    fn by_thresholds(&mut self, Tabulated { count, values }: Tabulated) -> Option<Polynomial> {
        let (number, mut sum) = (self.atoms.counts.len() as u32, Sum::default());
        sum.add_term(Monomial::ONE, values[0]);
        for (threshold, step) in (count.low + 1..).zip(values.windows(2)).filter(|(_, step)| step[0] != step[1]) {
            sum.add_term(Monomial::of(self.atoms.id(Atom::AtLeast(number, threshold))), step[1] - step[0]);
        }
        self.atoms.counts.push(count);
        sum.finish()
    }
}

impl Tabulated {
    /// The count cannot leave its range, so any value will do outside it.
    fn at(&self, n: i64) -> i64 {
        self.values[(n.clamp(self.count.low, self.count.high) - self.count.low) as usize]
    }

    /// For a function whose steps are all the same.
    fn as_line(&self) -> Option<Polynomial> {
        let slope = self.values.get(1).map_or(0, |second| second - self.values[0]);
        let mut sum = Some(Sum::default()).filter(|_| self.values.windows(2).all(|step| step[1] - step[0] == slope))?;
        sum.add(&self.count.polynomial, slope);
        sum.add_term(Monomial::ONE, self.values[0] - slope * self.count.low);
        sum.finish()
    }
}
