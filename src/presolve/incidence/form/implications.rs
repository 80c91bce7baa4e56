//! Auxiliary variables that are only bounded by a conjunction, from one side or both.
//!
//! Integer programmers write `m >= a + b - 1`, `m <= a` and `m <= b`, and half reification writes `m -> p`. A limit on
//! a sum of such variables then implies a limit on the sum of the conjunctions, which is added here.

use rustc_hash::FxHashMap;

use super::atoms::Atom;
use super::polynomial::{AtomId, Monomial, Polynomial, Sum, Term, degree};
use super::{FAR, Reader, Source};
use crate::sets::RangeSet;

/// Half reification nests: `exists` implies a disjunction, whose terms imply conjunctions, and those imply tests.
const NESTING: usize = 3;

#[derive(Default)]
struct Bounds {
    /// The atom is true if any of these is.
    causes: FxHashMap<AtomId, Vec<Monomial>>,
    /// The atom is at most each of these, and none is negative.
    ceilings: FxHashMap<AtomId, Vec<Polynomial>>,
}

impl Bounds {
    /// Reads `constant + terms >= 0`.
    fn read(&mut self, constant: i64, terms: &[Term]) {
        let (positive, negative): (Vec<Term>, Vec<Term>) = terms.iter().partition(|term| term.1 > 0);
        if let [(effect, 1)] = positive[..]
            && let Some(effect) = effect.single()
            && negative.iter().all(|term| term.1 == -1)
        {
            let all = negative.iter().try_fold(Monomial::ONE, |all, term| all.times(&term.0));
            let causes = match constant {
                0 => negative.iter().map(|term| term.0).collect(),
                _ if constant + 1 == negative.len() as i64 => Vec::from_iter(all),
                _ => Vec::new(),
            };
            causes
                .into_iter()
                .filter(|cause| cause.degree() > 1)
                .for_each(|cause| self.causes.entry(effect).or_default().push(cause));
        }
        if let [(bounded, weight)] = negative[..]
            && let Some(bounded) = bounded.single()
            && constant == 0
            && positive.iter().all(|term| term.1 == 1)
        {
            let (ceilings, ceiling) = (self.ceilings.entry(bounded).or_default(), |terms: &[Term]| Polynomial {
                constant,
                terms: terms.into(),
            });
            if -weight == positive.len() as i64 {
                ceilings.extend(positive.chunks(1).map(ceiling));
            } else {
                ceilings.push(ceiling(&positive));
            }
        }
    }
}

impl Reader<'_> {
    pub(super) fn follow_implications(&mut self) {
        let mut bounds = Bounds::default();
        let is_boolean = |term: &Term| self.algebra.atoms.integer(&term.0).is_none();
        for limit in self.limits.iter().filter(|limit| limit.polynomial.terms.iter().all(is_boolean)) {
            let (Polynomial { constant, terms }, Some(low), Some(high)) =
                (&limit.polynomial, limit.allowed.min(), limit.allowed.max())
            else {
                continue;
            };
            if terms.iter().any(|term| term.1 > 0) && terms.iter().any(|term| term.1 < 0) {
                bounds.read(constant - low, terms);
                bounds.read(high - constant, &limit.polynomial.negated().terms);
            }
        }
        let implied = self.implied_by_flags();
        if bounds.causes.is_empty() && bounds.ceilings.is_empty() && implied.is_empty() {
            return;
        }
        let mut superseded = Vec::new();
        for number in 0..self.limits.len() {
            let limit = &self.limits[number];
            let (Polynomial { constant, terms }, ends) =
                (limit.polynomial.clone(), limit.allowed.min().zip(limit.allowed.max()));
            let (sign, Some((low, high))) = (terms.first().map_or(0, |term| term.1), ends) else { continue };
            if terms.len() < 2 || sign.abs() != 1 || terms.iter().any(|term| term.1 != sign) {
                continue;
            }
            let (least, most) =
                if sign == 1 { (low - constant, high - constant) } else { (constant - high, constant - low) };
            if most < terms.len() as i64 {
                let floors = terms.iter().map(|term| self.floor(bounds.causes.get(&term.0.single()?)?)).collect();
                self.add_implied(floors, (-FAR, most));
            }
            if least > 0 {
                let ceilings = terms.iter().map(|term| self.ceiling(term.0, &bounds, &implied)).collect();
                let is_derived = self.add_implied(ceilings, (least, FAR)).is_some();
                // Its flags would otherwise be taken for the matrix.
                if is_derived && degree(&terms) > 1 && most >= terms.len() as i64 {
                    superseded.push(number);
                }
            }
        }
        self.forget_limits(&superseded);
    }

    /// Each half-reified flag, with a polynomial that is never negative, and is at least 1 if the flag is true.
    fn implied_by_flags(&mut self) -> FxHashMap<AtomId, Polynomial> {
        let as_atom = |flag: &Polynomial| match (flag.constant, &*flag.terms) {
            (0, [(flag, 1)]) => flag.single(),
            _ => None,
        };
        let mut uses = vec![0u32; self.algebra.atoms.len()];
        let terms = self.limits.iter().flat_map(|limit| limit.polynomial.terms.iter());
        terms.filter_map(|term| term.0.single()).for_each(|atom| uses[atom as usize] += 1);
        let mut implied = FxHashMap::default();
        // MiniZinc 2.10 writes a half-reified disjunction as a plain clause. Unlike an entry of a matrix, its flag is
        // counted nowhere else.
        for (flag, count) in std::mem::take(&mut self.guarded) {
            if let Some(flag) = as_atom(&flag).filter(|&atom| uses[atom as usize] == 1) {
                implied.insert(flag, self.algebra.contract(count));
            }
        }
        let half_reified = std::mem::take(&mut self.half_reified);
        implied.extend(half_reified.into_iter().filter_map(|(flag, truth)| Some((as_atom(&flag)?, truth))));
        implied
    }

    /// Their constraints then count as not understood. `numbers` must be in ascending order.
    fn forget_limits(&mut self, numbers: &[usize]) {
        for (number, limit) in std::mem::take(&mut self.limits).into_iter().enumerate() {
            match limit.sources[..] {
                [Source::Constraint(source)] if numbers.binary_search(&number).is_ok() => {
                    self.is_understood[source] = false;
                }
                _ => self.limits.push(limit),
            }
        }
    }

    fn add_implied(&mut self, parts: Option<Vec<Polynomial>>, (low, high): (i64, i64)) -> Option<()> {
        let sum = self.algebra.count(&parts?)?.polynomial;
        (degree(&sum.terms) > 1).then(|| self.require(&sum, &RangeSet::interval(low, high), Source::Derived))?
    }

    fn floor(&mut self, causes: &[Monomial]) -> Option<Polynomial> {
        let as_truth = |&cause: &Monomial| Polynomial { constant: 0, terms: [(cause, 1)].into() };
        self.algebra.any(&causes.iter().map(as_truth).collect::<Vec<_>>())
    }

    fn ceiling(
        &mut self,
        monomial: Monomial,
        bounds: &Bounds,
        implied: &FxHashMap<AtomId, Polynomial>,
    ) -> Option<Polynomial> {
        let Some(atom) = monomial.single() else {
            // A conjunction may be fully reified although its parts are not.
            monomial.atoms().iter().find(|atom| implied.contains_key(atom))?;
            return self.weaken(&Polynomial { constant: 0, terms: [(monomial, 1)].into() }, implied, NESTING);
        };
        if let Some(truth) = implied.get(&atom) {
            return self.weaken(truth, implied, NESTING);
        }
        bounds.ceilings.get(&atom)?.iter().try_fold(Polynomial::constant(1), |all, own| self.algebra.product(&all, own))
    }

    /// A polynomial that is no less than `truth`, with each half-reified flag replaced by what it implies.
    fn weaken(
        &mut self,
        truth: &Polynomial,
        implied: &FxHashMap<AtomId, Polynomial>,
        depth: usize,
    ) -> Option<Polynomial> {
        let truth = match self.algebra.tabulated(truth) {
            // A disjunction is at most the number of its true terms.
            Some(table) if table.count.low == 0 && table.values[0] == 0 => table.count.polynomial,
            _ => truth.clone(),
        };
        let mut sum = Sum::default();
        sum.add_term(Monomial::ONE, truth.constant);
        for (monomial, weight) in truth.terms.iter() {
            let mut product = Polynomial::constant(1);
            for atom in monomial.atoms() {
                let is_flag = *weight > 0 && depth > 0 && matches!(self.algebra.atoms[*atom], Atom::Flag(..));
                let factor = match implied.get(atom).filter(|_| is_flag) {
                    Some(inner) => self.weaken(inner, implied, depth - 1)?,
                    None => Polynomial::atom(*atom),
                };
                product = self.algebra.product(&product, &factor)?;
            }
            sum.add(&product, *weight);
        }
        sum.finish()
    }
}
