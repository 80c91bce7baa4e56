//! A continuum as a system of rows and laws, and the propagators that tie it to the engine.
//!
//! Whatever is a choice between linear cases gets literals for the cases: `!=`, `abs`, `min`, `max` and element. So the
//! engine searches and learns on those, and the system that is left for fixed literals is linear if it can be.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Lowering;
use crate::continuous::{Contraction, Curve, Guide, Interval, Kind, Law, NOISE, Relation, Row, System};
use crate::engine::{Conflict, IntView, Lit, Outcome};
use crate::model::{Comparison, Continuum, Extreme, Float, FloatBranching, FloatConstraint, Function};
use crate::propagators::Backoff;
use crate::propagators::floats::{Bounding, Bridge, Channel, Completion, Narrowing};
use crate::sets::RangeSet;

struct Translation<'l, 'a> {
    lowering: &'l mut Lowering<'a>,
    system: System,
    channels: Vec<Option<Channel>>,
    by_channel: FxHashMap<Channel, usize>,
    /// By float of the model: its variable.
    floats: Vec<usize>,
}

/// A view as a weight times a channel, plus a constant.
fn split(view: IntView) -> (Option<(f64, Channel)>, f64) {
    match view {
        IntView::Const(value) => (None, value as f64),
        IntView::Bool { lit, low, high } if lit.is_positive() => {
            (Some((high as f64 - low as f64, Channel::Lit(lit))), low as f64)
        }
        IntView::Bool { lit, low, high } => (Some((low as f64 - high as f64, Channel::Lit(!lit))), high as f64),
        IntView::Affine { var, scale, offset } => {
            let sign = if var.is_positive() { 1.0 } else { -1.0 };
            (Some((sign * scale as f64, Channel::Int(var.positive()))), offset as f64)
        }
    }
}

impl Lowering<'_> {
    pub fn post_continuum(&mut self, continuum: &Continuum) -> Outcome {
        let (system, channels, by_channel, floats) = Default::default();
        let mut translation = Translation { lowering: self, system, channels, by_channel, floats };
        translation.translate(continuum)?;
        let Translation { system, channels, floats, .. } = translation;
        let mut contraction = Contraction::new(self.engine.domains.context.tuning.floats);
        contraction.reset(&system.widest_bounds());
        let is_open = contraction.bounds.iter().all(|range| !range.is_empty()) && contraction.run_all(&system).is_ok();
        self.require(is_open)?;
        let mut floats: Vec<(usize, bool)> = floats.into_iter().map(|variable| (variable, false)).collect();
        for term in self.model.outputs.iter().flat_map(|output| output.floats.iter().flat_map(|terms| &**terms)) {
            if let Float::Var(index) = term {
                floats[*index as usize].1 = true;
            }
        }
        let ((solution, guidance), is_solved) = (Default::default(), self.domains().new_cell(0));
        let bridge =
            Rc::new(Bridge { system, channels, root: contraction.bounds, floats, solution, is_solved, guidance });
        self.engine.post(Narrowing::new(&self.engine.domains, bridge.clone()));
        self.engine.post(Completion::new(bridge.clone()));
        self.bridge = Some(bridge);
        Ok(())
    }

    /// It comes last, as it reads the linear consequences of all other constraints.
    pub fn post_float_relaxation(&mut self) -> Outcome {
        let Some(bridge) = self.bridge.clone() else { return Ok(()) };
        let known = bridge.channels.iter().enumerate().filter_map(|(variable, channel)| Some(((*channel)?, variable)));
        let (mut variables, mut extra): (FxHashMap<Channel, usize>, Vec<Channel>) = (known.collect(), Vec::new());
        if variables.keys().all(|channel| channel.is_fixed(&self.engine.domains)) {
            return Ok(());
        }
        let mut variable = |channel| {
            *variables.entry(channel).or_insert_with(|| (bridge.channels.len() + extra.len(), extra.push(channel)).0)
        };
        let outline = self.engine.outline(self.engine.domains.context.tuning.floats.max_discrete_terms);
        let rows = outline.statements.iter().filter(|statement| statement.condition == Lit::TRUE).map(|statement| {
            let (mut terms, mut limit) = (Vec::new(), statement.limit as f64);
            let mut size = limit.abs();
            for &(weight, view) in &outline.terms[statement.terms.clone()] {
                let (part, constant) = split(view);
                terms.extend(part.map(|(scale, channel)| (weight as f64 * scale, variable(channel))));
                (limit, size) = (limit - weight as f64 * constant, size + (weight as f64 * constant).abs());
            }
            let relation = if statement.is_equation { Relation::Equal } else { Relation::AtMost };
            Row { slack: NOISE * size, ..Row::new(terms, relation, limit) }
        });
        let rows = rows.collect();
        let domains = &self.engine.domains;
        self.engine.post(Backoff::new(domains, Bounding::new(domains, bridge, &extra, rows)));
        self.engine.propagate()
    }
}

impl Translation<'_, '_> {
    fn translate(&mut self, Continuum { floats, cost }: &Continuum) -> Outcome {
        // A float that is just an integer needs no variable of its own.
        let mut aliases = vec![None; floats.domains.len()];
        for constraint in &floats.constraints {
            if let FloatConstraint::FromInt { int, result: Float::Var(index) } = *constraint
                && let (Some((1.0, channel)), 0.0) = split(self.lowering.view(int)?)
            {
                aliases[index as usize] = Some(self.given(channel));
            }
        }
        for (alias, &(low, high)) in aliases.into_iter().zip(&floats.domains) {
            let variable = alias.unwrap_or_else(|| self.free(Interval::ALL));
            self.system.domains[variable] = self.system.domains[variable].meet(Interval::new(low, high));
            self.floats.push(variable);
        }
        for constraint in &floats.constraints {
            self.lowering.domains().poll_stop()?;
            self.post(constraint)?;
        }
        if let Some(((direction, value), cost)) = floats.objective.zip(*cost) {
            let is_least = direction == Extreme::Min;
            let (cost, objective) = (self.lowering.int_var(cost)?.with_sign(is_least), self.free(Interval::ALL));
            (self.channels[objective], self.system.objective) = (Some(Channel::Cost(cost)), Some(objective));
            let mut row = self.row(&[(if is_least { -1.0 } else { 1.0 }, value)], Relation::Equal, 0.0);
            row.terms.push((1.0, objective));
            self.system.add_row(row);
        }
        for FloatBranching { terms, precision, variable, value, .. } in &floats.branchings {
            let variables = terms.iter().map(|&term| self.variable(term)).collect();
            self.system.guides.push(Guide { variables, precision: *precision, variable: *variable, value: *value });
        }
        Ok(())
    }

    fn free(&mut self, domain: Interval) -> usize {
        self.channels.push(None);
        self.system.add_variable(domain, Kind::Free)
    }

    fn given(&mut self, channel: Channel) -> usize {
        *self.by_channel.entry(channel).or_insert_with(|| {
            self.channels.push(Some(channel));
            let kind = if matches!(channel, Channel::Bits(_)) { Kind::GivenReal } else { Kind::GivenInteger };
            self.system.add_variable(channel.range(&self.lowering.engine.domains), kind)
        })
    }

    fn variable(&mut self, term: Float) -> usize {
        match term {
            Float::Const(value) => self.free(Interval::point(value)),
            Float::Var(index) => self.floats[index as usize],
        }
    }

    fn row(&self, terms: &[(f64, Float)], relation: Relation, total: f64) -> Row {
        let (mut variables, mut limit, mut size) = (Vec::new(), total, total.abs());
        for &(weight, term) in terms {
            match term {
                Float::Const(value) => (limit, size) = (limit - weight * value, size + (weight * value).abs()),
                Float::Var(index) => variables.push((weight, self.floats[index as usize])),
            }
        }
        Row { slack: NOISE * size, ..Row::new(variables, relation, limit) }
    }

    fn add_row_if(&mut self, condition: Lit, row: Row) {
        let domains = &self.lowering.engine.domains;
        if !domains.is_false(condition) {
            let channel =
                (!domains.is_true(condition)).then(|| Channel::Lit(condition.with_sign(condition.is_positive())));
            let condition = channel.map(|channel| (self.given(channel), condition.is_positive()));
            self.system.add_row(Row { condition, ..row });
        }
    }

    /// Posts `result = sum of weight * view`.
    fn equate(&mut self, result: Float, views: impl IntoIterator<Item = (f64, IntView)>) {
        let mut row = self.row(&[(-1.0, result)], Relation::Equal, 0.0);
        for (weight, (part, constant)) in views.into_iter().map(|(weight, view)| (weight, split(view))) {
            row.terms.extend(part.map(|(scale, channel)| (weight * scale, self.given(channel))));
            row.limit -= weight * constant;
            row.slack += NOISE * (weight * constant).abs();
        }
        self.system.add_row(Row { slack: row.slack, ..Row::new(row.terms, row.relation, row.limit) });
    }

    /// Posts that the sides of an equation differ if `condition` holds.
    fn keep_apart(&mut self, condition: Lit, row: Row) -> Outcome {
        if self.lowering.engine.domains.is_false(condition) {
            return Ok(());
        }
        let ways = self.one_of(condition, 2)?;
        self.add_row_if(ways[0], Row { relation: Relation::Below, ..row.mirrored() });
        self.add_row_if(ways[1], Row { relation: Relation::Below, ..row });
        Ok(())
    }

    /// New literals of which one is true if `condition` is, and else none.
    fn one_of(&mut self, condition: Lit, count: usize) -> Result<Vec<Lit>, Conflict> {
        let mut lits: Vec<Lit> = (0..count).map(|_| self.lowering.domains().new_lit()).collect();
        lits.push(!condition);
        self.lowering.engine.add_clause(lits.clone())?;
        self.lowering.post_at_most_one(lits.clone())?;
        lits.pop();
        Ok(lits)
    }

    fn post(&mut self, constraint: &FloatConstraint) -> Outcome {
        match *constraint {
            FloatConstraint::Linear { ref terms, comparison, total, control } => {
                let (guard, row) = (self.lowering.guard(control)?, self.row(terms, Relation::Equal, total));
                let (guard, row) = match comparison {
                    Comparison::Eq | Comparison::Le => (guard, row),
                    Comparison::Ne | Comparison::Lt => (guard.negated(), row.mirrored()),
                };
                if matches!(comparison, Comparison::Eq | Comparison::Ne) {
                    self.add_row_if(guard.holds, row.clone());
                    return self.keep_apart(guard.fails, row);
                }
                self.add_row_if(guard.fails, Row { relation: Relation::Below, ..row.mirrored() });
                self.add_row_if(guard.holds, Row { relation: Relation::AtMost, ..row });
            }
            FloatConstraint::FromInt { int, result } => {
                let view = self.lowering.view(int)?;
                self.equate(result, [(1.0, view)]);
            }
            FloatConstraint::FromBits { bits, result } => {
                let (channel, mut row) =
                    (Channel::Bits(self.lowering.int_var(bits)?), self.row(&[(-1.0, result)], Relation::Equal, 0.0));
                row.terms.push((1.0, self.given(channel)));
                self.system.add_row(row);
            }
            FloatConstraint::Element { index, ref items, result } => {
                let index = self.lowering.view(index)?;
                let places = self.lowering.encode_within(index, &RangeSet::interval(1, items.len() as i64))?;
                let cases: Vec<(Float, Lit)> =
                    places.into_iter().map(|(place, lit)| (items[place as usize - 1], lit)).collect();
                self.post_element(&cases, result);
            }
            FloatConstraint::Apply { function, ref arguments, result } => {
                return self.apply(function, arguments, result);
            }
        }
        Ok(())
    }

    fn post_element(&mut self, cases: &[(Float, Lit)], result: Float) {
        let constant =
            |&(item, lit): &(Float, Lit)| if let Float::Const(value) = item { Some((value, lit.into())) } else { None };
        if let Some(views) = cases.iter().map(constant).collect::<Option<Vec<(f64, IntView)>>>() {
            let mut choice = self.row(&[], Relation::Equal, 1.0);
            for (part, constant) in views.iter().map(|view| split(view.1)) {
                choice.terms.extend(part.map(|(scale, channel)| (scale, self.given(channel))));
                choice.limit -= constant;
            }
            self.system.add_row(Row::new(choice.terms, Relation::Equal, choice.limit));
            return self.equate(result, views);
        }
        for &(item, lit) in cases {
            self.add_row_if(lit, self.row(&[(1.0, item), (-1.0, result)], Relation::Equal, 0.0));
        }
    }

    fn apply(&mut self, function: Function, arguments: &[Float], result: Float) -> Outcome {
        let signed = |sign: f64| arguments.iter().map(move |&term| (sign, term));
        let (sign, items): (f64, Vec<(f64, Float)>) = match function {
            Function::Max => (1.0, signed(1.0).collect()),
            Function::Min => (-1.0, signed(-1.0).collect()),
            Function::Abs => (1.0, signed(1.0).chain(signed(-1.0)).collect()),
            _ => {
                let [x, y, z] = [arguments[0], arguments[arguments.len() - 1], result].map(|term| self.variable(term));
                return self.post_law(function, [x, y, z], arguments[arguments.len() - 1]);
            }
        };
        for (item, is_greatest) in items.iter().zip(self.one_of(Lit::TRUE, items.len())?) {
            let row = self.row(&[*item, (-sign, result)], Relation::AtMost, 0.0);
            self.add_row_if(is_greatest, row.mirrored());
            self.system.add_row(row);
        }
        Ok(())
    }

    /// `z` is the function of `x` and perhaps `y`, which stands for `second`.
    fn post_law(&mut self, function: Function, [x, y, z]: [usize; 3], second: Float) -> Outcome {
        let curve = |curve, x, y| Law::Curve { curve, x, y };
        let law = match (function, second) {
            (Function::Times, _) if x == y => curve(Curve::Power(2.0), x, z),
            (Function::Times, _) => Law::Product { x, y, z, is_quotient: false },
            (Function::Div, _) => {
                if self.system.domains[y].contains(0.0) {
                    self.keep_apart(Lit::TRUE, Row::new(vec![(1.0, y)], Relation::Equal, 0.0))?;
                }
                Law::Product { x: z, y, z: x, is_quotient: true }
            }
            (Function::Pow, Float::Const(exponent)) => curve(Curve::Power(exponent), x, z),
            (Function::Pow, _) if self.system.domains[x].low > 0.0 => {
                let [logarithm, product] = [(); 2].map(|()| self.free(Interval::ALL));
                self.system.add_law(curve(Curve::Of(Function::Ln), x, logarithm));
                self.system.add_law(Law::Product { x: logarithm, y, z: product, is_quotient: false });
                curve(Curve::Of(Function::Exp), product, z)
            }
            (Function::Pow, _) => Law::Power { x, y, z },
            (Function::Sqrt, _) => curve(Curve::Power(0.5), x, z),
            _ => curve(Curve::Of(function), x, z),
        };
        self.system.add_law(law);
        Ok(())
    }
}
