//! Switches the modeller's statements off.
//!
//! The compiler shares the variables that it introduces between statements, and turns a limit on one into its domain.
//! So a constraint that defines such a variable stays when its statement goes, and the variable loses its domain.

use rustc_hash::FxHashMap;

use crate::model::{Constraint, IndexedModel, Instance, IntDomain, Variable};

pub struct Switchboard<'a> {
    instance: &'a Instance,
    /// By the number of a constraint: the introduced variables that it defines.
    defined: FxHashMap<usize, Vec<Variable>>,
}

impl<'a> Switchboard<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let (indexed, mut defined) = (IndexedModel::of(&instance.model), FxHashMap::<_, Vec<_>>::default());
        for &variable in &instance.sources.introduced {
            indexed
                .definitions()
                .of(variable)
                .into_iter()
                .for_each(|number| defined.entry(number).or_default().push(variable));
        }
        Self { instance, defined }
    }

    /// The instance without goals, and with only the statements that are `kept`.
    pub fn with_only(&self, is_kept: &[bool]) -> Instance {
        let mut instance = self.instance.aiming_at(None);
        let (model, floats) = (&mut instance.model, &mut instance.floats);
        let (mut stays, mut float_stays) = (vec![true; model.constraints.len()], vec![true; floats.constraints.len()]);
        for (statement, _) in self.instance.sources.statements.iter().zip(is_kept).filter(|own| !own.1) {
            for &number in &statement.constraints {
                stays[number] = self.defined.contains_key(&number);
                for variable in self.defined.get(&number).into_iter().flatten() {
                    if let Variable::Int(id) = variable {
                        let is_flag = matches!(model.constraints[number], Constraint::BoolToInt(..));
                        model.ints[id.index()] = if is_flag { IntDomain::interval(0, 1) } else { IntDomain::Unbounded };
                    }
                }
            }
            for &(number, result) in &statement.float_constraints {
                float_stays[number] = result.is_some();
                result
                    .into_iter()
                    .for_each(|index| floats.domains[index as usize] = (f64::NEG_INFINITY, f64::INFINITY));
            }
        }
        let (mut stays, mut float_stays) = (stays.into_iter(), float_stays.into_iter());
        model.constraints.retain(|_| stays.next() == Some(true));
        floats.constraints.retain(|_| float_stays.next() == Some(true));
        instance
    }
}
