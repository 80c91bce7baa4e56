//! What is left of a system once its given variables are fixed.
//!
//! Most floats of a model are then plain functions of known values. They are computed here, each with the range that
//! rounding leaves it. The others, with the constraints on them, make a smaller system.

use super::fraction::tidy;
use super::system::{Agenda, Part};
use super::{Curve, Guide, Interval, Kind, Law, NOISE, Relation, Row, System};

pub struct Residue<'a> {
    whole: &'a System,
    /// By variable. For one that is not known, these are 0 and its domain.
    pub values: Vec<f64>,
    ranges: Vec<Interval>,
    origins: Vec<Origin>,
    agenda: Agenda,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Unknown,
    Given,
    Declared,
    Computed(Part),
}

pub enum Failure {
    /// By this part and what it was computed from.
    Refuted(Part),
    Overflow,
}

/// The smaller system.
pub struct Rest {
    pub system: System,
    /// By its variables and its rows: what they are in the whole.
    pub variables: Vec<usize>,
    pub parts: Vec<Part>,
}

impl<'a> Residue<'a> {
    /// `bounds` hold the values of the given variables.
    pub fn new(whole: &'a System, bounds: &[Interval]) -> Self {
        let count = bounds.len();
        let (values, origins) = (vec![0.0; count], vec![Origin::Unknown; count]);
        let mut residue = Self { whole, values, ranges: whole.widest_bounds(), origins, agenda: Agenda::default() };
        for (variable, (domain, &kind)) in whole.domains.iter().zip(&whole.kinds).enumerate() {
            if kind != Kind::Free {
                (residue.values[variable], residue.ranges[variable]) = (bounds[variable].middle(), bounds[variable]);
                residue.origins[variable] = Origin::Given;
            } else if domain.width() == 0.0 {
                (residue.values[variable], residue.origins[variable]) = (domain.low, Origin::Declared);
            }
        }
        residue
    }

    pub fn is_known(&self, variable: usize) -> bool {
        self.origins[variable] != Origin::Unknown
    }

    /// Computes all that follows from the known values.
    pub fn compute(&mut self) -> Result<(), Failure> {
        self.agenda.extend(self.whole.parts());
        while let Some(part) = self.agenda.pop() {
            if let Part::Law(index) = part {
                self.apply_law(index)?;
            }
            let Some(row) = self.reduced_row(part) else { continue };
            match (&row.terms[..], row.relation) {
                // Numbers that agree to within their errors count as equal.
                ([], Relation::Below) if row.limit <= row.slack => return Err(Failure::Refuted(part)),
                ([], Relation::AtMost) if row.limit < -row.slack => return Err(Failure::Refuted(part)),
                ([], Relation::Equal) if row.limit.abs() > row.slack => return Err(Failure::Refuted(part)),
                (&[(weight, variable)], Relation::Equal) => {
                    let range = Interval::around((row.limit - row.slack) / weight, (row.limit + row.slack) / weight);
                    self.define(variable, row.limit / weight, range, part)?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn apply_law(&mut self, index: usize) -> Result<(), Failure> {
        let (law, part) = (self.whole.laws[index], Part::Law(index));
        let [a, b, result] = law.variables();
        let arguments = [a, b].map(|own| self.values[own]);
        if matches!(law, Law::Product { is_quotient: true, .. }) && self.is_known(b) && arguments[1] == 0.0 {
            return Err(Failure::Refuted(part));
        } else if !self.is_known(a) || !self.is_known(b) {
            return Ok(());
        }
        let is_undefined = match law {
            Law::Curve { curve, .. } => curve.is_undefined_at(arguments[0]),
            Law::Power { .. } => Curve::Power(arguments[1]).is_undefined_at(arguments[0]),
            Law::Product { .. } => false,
        };
        let range = if is_undefined { Interval::EMPTY } else { law.narrowed(&self.ranges)[0].1 };
        self.define(result, law.value(arguments), range, part)
    }

    fn define(&mut self, variable: usize, value: f64, range: Interval, part: Part) -> Result<(), Failure> {
        let range = range.meet(self.ranges[variable]);
        if range.is_empty() {
            return Err(Failure::Refuted(part));
        } else if !value.is_finite() {
            return Err(Failure::Overflow);
        } else if !self.is_known(variable) {
            let is_noise = range.contains(0.0) && range.width() < 1e-7;
            let value = if is_noise { 0.0 } else { tidy(value, range.width().min(10.0 * NOISE * value.abs())) };
            self.values[variable] = self.whole.domains[variable].nearest_to(value);
            (self.ranges[variable], self.origins[variable]) = (range, Origin::Computed(part));
            self.agenda.extend(self.whole.occurrences[variable].iter().copied());
        }
        Ok(())
    }

    /// A part as a row on the unknown variables, if it is switched on and linear in those.
    fn reduced_row(&self, part: Part) -> Option<Row> {
        let product;
        let row = match part {
            Part::Row(index) => {
                Some(&self.whole.rows[index]).filter(|row| row.is_active(&self.ranges) == Some(true))?
            }
            Part::Law(index) => {
                let Law::Product { x, y, z, .. } = self.whole.laws[index] else { return None };
                let is_sharp =
                    |own: usize| self.is_known(own) && (self.values[own] == 0.0 || self.ranges[own].is_one_number());
                let (factor, other) = [(y, x), (x, y)].into_iter().find(|pair| is_sharp(pair.0))?;
                product = Row::new(vec![(self.values[factor], other), (-1.0, z)], Relation::Equal, 0.0);
                Some(&product).filter(|_| ![x, y, z].into_iter().all(|own| self.is_known(own)))?
            }
        };
        let mut reduced = Row { terms: Vec::new(), condition: None, ..*row };
        for &(weight, variable) in &row.terms {
            if self.is_known(variable) {
                reduced.limit -= weight * self.values[variable];
                reduced.slack += weight.abs() * (self.ranges[variable].width() + NOISE * self.values[variable].abs());
            } else {
                reduced.terms.push((weight, variable));
            }
        }
        (reduced.limit.is_finite() && reduced.slack.is_finite()).then_some(reduced)
    }

    pub fn rest(&self) -> Rest {
        let (mut system, mut variables, mut parts) = (System::default(), Vec::new(), Vec::new());
        let mut names = vec![None; self.values.len()];
        let mut name = |system: &mut System, variable: usize| {
            *names[variable].get_or_insert_with(|| {
                variables.push(variable);
                let domain = if self.is_known(variable) { self.ranges[variable] } else { self.whole.domains[variable] };
                system.add_variable(domain, Kind::Free)
            })
        };
        for variable in (0..self.values.len()).filter(|&variable| !self.is_known(variable)) {
            name(&mut system, variable);
        }
        for part in self.whole.parts() {
            match (self.reduced_row(part), part) {
                (Some(mut row), _) if !row.terms.is_empty() => {
                    row.terms.iter_mut().for_each(|term| term.1 = name(&mut system, term.1));
                    system.add_row(row);
                    parts.push(part);
                }
                (None, Part::Law(index))
                    if self.whole.laws[index].variables().iter().any(|&own| !self.is_known(own)) =>
                {
                    let law = self.whole.laws[index].specialised(&self.ranges).renamed(|own| name(&mut system, own));
                    system.add_law(law);
                }
                _ => {}
            }
        }
        let unknown = |&variable: &usize| names[variable].filter(|_| !self.is_known(variable));
        let guide = |guide: &Guide| Guide { variables: guide.variables.iter().filter_map(unknown).collect(), ..*guide };
        system.guides = self.whole.guides.iter().map(guide).filter(|guide| !guide.variables.is_empty()).collect();
        system.objective = self.whole.objective.as_ref().and_then(unknown);
        Rest { system, variables, parts }
    }

    /// The given variables that these parts rest on.
    pub fn givens_behind(&self, parts: impl IntoIterator<Item = Part>) -> Vec<usize> {
        let (mut open, mut is_seen) = (Vec::from_iter(parts), vec![false; self.values.len()]);
        while let Some(part) = open.pop() {
            let variables = match part {
                Part::Law(index) => self.whole.laws[index].variables().to_vec(),
                Part::Row(index) => {
                    let row = &self.whole.rows[index];
                    row.terms.iter().map(|term| term.1).chain(row.condition.map(|condition| condition.0)).collect()
                }
            };
            for variable in variables.into_iter().filter(|&own| !std::mem::replace(&mut is_seen[own], true)) {
                open.extend(self.definition(variable));
            }
        }
        (0..is_seen.len()).filter(|&variable| is_seen[variable] && self.origins[variable] == Origin::Given).collect()
    }

    pub fn definition(&self, variable: usize) -> Option<Part> {
        if let Origin::Computed(part) = self.origins[variable] { Some(part) } else { None }
    }
}
