//! Reading, lowering and propagation give up once the stop token is set, and prove nothing by that.

use super::parse;
use super::random_models::{larger_model, seeds, set_system};
use crate::context::{Context, StopToken};
use crate::engine::{Domains, Engine, IntVar, Lazy, Outcome, Propagator, Subscriptions};
use crate::lower::{Infeasible, lower_with};
use crate::model::SetDomain;
use crate::sets::{Budget, Diagram};

fn stopped() -> Context {
    let context = Context::small();
    context.stop.stop();
    context
}

#[test]
fn reading_gives_up_in_both_forms() {
    let json = r#"{"variables": {"x": {"type": "bool"}}, "solve": {"method": "satisfy"}}"#;
    for text in ["var bool: x; solve satisfy;", json] {
        assert!(crate::flatzinc::parse("m", text.as_bytes(), &StopToken::default()).is_ok());
        let error = crate::flatzinc::parse("m", text.as_bytes(), &stopped().stop).unwrap_err();
        assert!(error.to_string().contains("was stopped"), "{error}");
    }
}

#[test]
fn lowering_gives_up_without_a_proof() {
    for text in seeds(20).flat_map(|seed| [larger_model(seed), set_system(seed)]) {
        let outcome = lower_with(&parse(&text), SetDomain::Auto, &stopped());
        assert!(matches!(outcome, Err(Infeasible { is_cut: true })), "{text}");
    }
}

/// Raises a bound by one in each run, which wakes it again, and sets the token in its hundredth run.
struct Stepper(IntVar);

impl Propagator for Stepper {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.bounds(self.0);
    }

    fn propagate(&mut self, domains: &mut Domains) -> Outcome {
        let next = domains.lb(self.0) + 1;
        if next == 100 {
            domains.context.stop.stop();
        }
        domains.set_lb(self.0, next, Lazy(0))
    }
}

#[test]
fn no_propagator_runs_after_a_stop() {
    let mut engine = Engine::new(&Context::small());
    let x = engine.domains.new_int(0, 1000);
    engine.post(Stepper(x));
    assert!(engine.propagate().is_err() && engine.domains.is_cut());
    assert_eq!((engine.propagations, engine.domains.lb(x)), (100, 100));
}

#[test]
fn building_a_diagram_gives_up() {
    let build = |context: Context| Diagram::sized(40, 10, 20, &Budget::new(usize::MAX, &context.stop));
    assert!(build(Context::small()).is_some() && build(stopped()).is_none());
}
