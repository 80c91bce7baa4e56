//! The general presolve of integers and Booleans. `docs/how-it-works/presolve.md` lists its passes and says what each
//! keeps.
//!
//! [`simplify`] runs them on one [`IndexedModel`], to a fixpoint or until a counted budget is spent. Each file adds the
//! methods of its pass to the [`Simplifier`].
//!
//! Every pass keeps two promises, on which dominance nogoods for the original model rely. Each optimum has a
//! counterpart afterwards that agrees with it on all variables that are not recorded as [`Eliminated`]. And that record
//! turns each solution afterwards into one of the model before.

mod clauses;
mod disjunction;
mod domains;
mod dual_fixing;
mod functions;
mod half_reification;
mod literal;
mod locks;
mod output;
mod probing;
mod reader;
mod redundant_rows;
mod report;
mod row;
mod subexpressions;
mod unused;
mod views;
mod worklist;

use self::domains::Domains;
use self::literal::Lit;
use self::reader::Reader;
pub use self::report::{Pass, Report};
use self::row::Row;
use self::subexpressions::Subexpressions;
use self::worklist::Worklist;
use super::eliminated::{Definition, Eliminated};
use super::{Presolved, Request};
use crate::context::{SimplifyTuning, StopToken};
use crate::model::{BoolId, Constraint, HasTerms, IndexedModel, IntId, Model, Occurrences, PerVariable, Variable};

/// The model has no solution.
struct Infeasible;

type Outcome<T = ()> = Result<T, Infeasible>;

/// What presolve may do with a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    /// It may be taken out of the model.
    Hidden,
    /// It stays, but presolve may choose its value if solutions may be dropped.
    Listed,
    /// It keeps every value that it has in an optimum or, without an objective, in a solution.
    Pinned,
}

struct Simplifier<'a> {
    model: IndexedModel<'a>,
    eliminated: Eliminated,
    domains: Domains,
    /// A root has the role of its whole class.
    roles: PerVariable<Role>,
    worklist: Worklist,
    subexpressions: Subexpressions,
    reader: Reader,
    report: Report,
    /// The bits of the passes that may run.
    passes: u32,
    tuning: SimplifyTuning,
    stop: StopToken,
    /// The number of constraints and of mentions of variables at the start.
    size: u64,
    /// A step is about one look at one term.
    steps: u64,
    budget: u64,
}

pub fn simplify(presolved: &mut Presolved, request: Request) {
    if presolved.model.plan.goes_by_degree() {
        presolved.model.to_mut().plan.degrees = Some(Occurrences::in_constraints(&presolved.model));
    }
    let mut simplifier = Simplifier::new(presolved, request);
    let before = simplifier.census();
    let outcome = simplifier.run();
    simplifier.report.log();
    if outcome.is_ok() {
        if let Some(([variables, constraints], after)) = before.zip(simplifier.census()) {
            let ([variables_left, constraints_left], steps) = (after, simplifier.steps);
            log::info!(
                "presolve: {variables_left} of {variables} integers and Booleans and {constraints_left} of \
                 {constraints} constraints are left after {steps} steps"
            );
        }
        simplifier.write_variables();
    }
    (presolved.model, presolved.eliminated) = (simplifier.model.into_model(), simplifier.eliminated);
    presolved.report = simplifier.report;
    if outcome.is_err() {
        log::info!("presolve: the model has no solution");
        presolved.model.to_mut().constraints = vec![Lit::TRUE.equals(Lit::FALSE)];
    }
}

impl<'a> Simplifier<'a> {
    /// Takes the model and the record out of `presolved`.
    fn new(presolved: &mut Presolved<'a>, request: Request) -> Self {
        let (tuning, model) =
            (presolved.context.tuning.simplify, IndexedModel::new(std::mem::take(&mut presolved.model)));
        let allowed = Pass::ALL.iter().filter(|entry| !request.enumerates || entry.0.keeps_every_solution());
        let size = model.size() as u64;
        Self {
            eliminated: std::mem::take(&mut presolved.eliminated),
            domains: Domains::of(model.model()),
            roles: roles(model.model(), request),
            worklist: Worklist::of_all(model.model().constraints.len()),
            subexpressions: Subexpressions::with_capacity(model.model().constraints.len()),
            reader: Reader::default(),
            report: Report::default(),
            passes: tuning.passes & allowed.map(|entry| entry.0.bit()).sum::<u32>(),
            stop: presolved.context.stop.clone(),
            steps: 0,
            budget: if size > tuning.max_size { 0 } else { tuning.base_steps + size * tuning.steps_per_term },
            size,
            tuning,
            model,
        }
    }

    fn run(&mut self) -> Outcome {
        if self.budget > 0 {
            self.settle()?;
        }
        if self.size < self.tuning.min_size_for_all_passes && self.is_tight()? {
            self.half_reify();
            return Ok(());
        }
        let structural = [Pass::UnusedDefinitions, Pass::Views, Pass::ParallelRows, Pass::DualFixing];
        self.repeat(&structural)?;
        // These cost more and find less, so they run once, on what the others have left.
        if self.apply(Pass::Probing)? | self.apply(Pass::DominatedRows)? {
            self.repeat(&structural)?;
        }
        // Half a reification defines nothing, so this comes after the passes that read definitions.
        self.half_reify();
        if self.apply(Pass::Subsumption)? {
            self.repeat(&[Pass::UnusedDefinitions, Pass::DualFixing])?;
        }
        // These clauses would lock their Booleans, and so come last.
        self.apply(Pass::ImpliedClauses).map(drop)
    }

    /// Whether the cheapest passes find nothing to narrow or to remove. The others then seldom do, and on a small model
    /// they could take longer than the search.
    fn is_tight(&mut self) -> Outcome<bool> {
        let has_found_nothing = |report: &Report| report.total() == report.count(Pass::NormalForms);
        for pass in [Pass::UnusedDefinitions, Pass::DualFixing] {
            if has_found_nothing(&self.report) {
                self.apply(pass)?;
            }
        }
        Ok(has_found_nothing(&self.report))
    }

    /// Runs `passes` in turn, until each has run since the last change or the rounds are used up.
    fn repeat(&mut self, passes: &[Pass]) -> Outcome {
        let mut idle = 0;
        for &pass in passes.iter().cycle().take(passes.len() * self.tuning.max_rounds) {
            idle = if self.apply(pass)? { 0 } else { idle + 1 };
            if idle == passes.len() {
                break;
            }
        }
        Ok(())
    }

    /// Runs a pass over the whole model, and then the worklist. Says whether that changed enough to be worth
    /// another look at the whole model.
    fn apply(&mut self, pass: Pass) -> Outcome<bool> {
        let before = self.report.total();
        match pass {
            _ if !self.has_budget() => return Ok(false),
            // These two share their database of clauses.
            Pass::Subsumption if self.is_enabled(pass) || self.is_enabled(Pass::Elimination) => self.simplify_clauses(),
            _ if !self.is_enabled(pass) => {}
            Pass::Views => self.substitute_views(),
            Pass::UnusedDefinitions => self.remove_unused_definitions()?,
            Pass::ParallelRows => self.merge_parallel_rows()?,
            Pass::DominatedRows => self.remove_dominated_rows(),
            Pass::DualFixing => self.fix_dually()?,
            Pass::ImpliedClauses => self.exclude_contradictory_rows(),
            Pass::Probing => self.probe()?,
            _ => unreachable!("{pass:?} is no pass over the whole model"),
        }
        self.settle()?;
        Ok((self.report.total() - before) as u64 > self.size / self.tuning.size_per_change)
    }

    fn is_enabled(&self, pass: Pass) -> bool {
        self.passes & pass.bit() != 0
    }

    /// The loops of the passes poll the stop token through this.
    fn has_budget(&self) -> bool {
        self.steps < self.budget && !self.stop.is_stopped()
    }

    /// All integers and Booleans.
    fn scalars(&self) -> impl Iterator<Item = Variable> + use<> {
        let model = self.model.model();
        let ints = (0..model.ints.len() as u32).map(|id| Variable::Int(IntId(id)));
        ints.chain((0..model.bool_count).map(|id| Variable::Bool(BoolId(id))))
    }

    /// Whether it is an integer or Boolean that is still in the model and may be taken out.
    fn is_hidden(&self, variable: Variable) -> bool {
        self.roles[variable] == Role::Hidden
            && !matches!(variable, Variable::Set(_))
            && self.domains.is_open(variable)
            && self.domains.bounds(variable).modest().is_some()
    }

    /// The numbers of unfixed roots and of constraints, if they will be logged.
    fn census(&self) -> Option<[usize; 2]> {
        let variables = self.scalars().filter(|&variable| self.domains.is_open(variable));
        log::log_enabled!(log::Level::Info).then(|| [variables.count(), self.model.constraints().count()])
    }

    /// `None` if the constraint is gone, annotated or no row.
    fn read_row(&mut self, number: usize) -> Option<&mut Row> {
        let row = &mut self.reader.row;
        let is_row = row.read(self.model.constraint(number)?, &self.domains);
        self.steps += 1 + if is_row { row.source_length as u64 } else { 0 };
        is_row.then_some(row)
    }

    fn add(&mut self, constraint: Constraint) {
        self.worklist.push(self.model.add(constraint));
    }

    fn remove(&mut self, number: usize, pass: Pass) {
        self.model.remove(number);
        self.report.note(pass, 1);
    }

    fn replace(&mut self, number: usize, constraint: Constraint, pass: Pass) {
        self.model.replace(number, constraint);
        self.worklist.push(number);
        self.report.note(pass, 1);
    }

    /// Records how to restore a variable whose constraints are taken out.
    fn eliminate(&mut self, variable: Variable, definition: Definition) {
        self.eliminated.push(definition);
        self.domains.discard(variable);
    }
}

/// The objective and the warm start are pinned, and so is what search must branch on as the model says.
fn roles(model: &Model, request: Request) -> PerVariable<Role> {
    let mut roles = PerVariable::filled(model, Role::Hidden);
    model.for_each_listed_variable(|variable| roles[variable] = Role::Listed);
    let pin = &mut |variable| roles[variable] = Role::Pinned;
    model.objective.visit_variables(pin);
    model.plan.warm_start.visit_variables(pin);
    if !request.is_free {
        model.plan.branchings.visit_variables(pin);
    }
    roles
}
