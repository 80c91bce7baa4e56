//! What the fuzz targets check. `docs/develop/testing.md` says how to run them.

pub mod mutation;

use std::hash::BuildHasher;
use std::ops::ControlFlow;
use std::sync::Mutex;

use lenlex::internals::{
    self, Assignment, Context, Counters, Dominance, Ending, Learning, Model, Observer, Options, ReadError,
    SearchOptions, SetDomain, Symmetry, Tuning,
};

const MAX_NODES: u64 = 300;

fn parse(input: &[u8]) -> Option<Model> {
    let check = |error: &ReadError| {
        let message = error.to_string();
        let is_located = message.split(':').skip(1).take(2).all(|number| number.parse::<u32>().is_ok());
        assert!(is_located && !message.contains(char::is_control), "{message:?}");
    };
    internals::parse("fuzzed", input, &Default::default()).inspect_err(check).ok().map(|instance| instance.model)
}

/// Any input gives a model, or one line that says where the fault is.
pub fn read(input: &[u8]) {
    parse(input);
}

/// Whether the model has a solution and, if it has an objective, the best value.
type Answer = (bool, Option<i64>);

struct Witness<'a> {
    model: &'a Model,
    context: Context,
    /// So far, and whether that is final.
    answer: Mutex<(Answer, bool)>,
}

impl Observer for Witness<'_> {
    fn progress(&self, _: usize, counters: Counters) {
        if counters.nodes > MAX_NODES {
            self.context.stop.stop();
        }
    }

    fn solution(&self, thread: usize, counters: Counters, values: &Assignment) -> ControlFlow<()> {
        let objective = self.model.objective.map(|objective| values.int(objective.value));
        *self.answer.lock().unwrap() = ((true, objective), objective.is_none());
        self.progress(thread, counters);
        if objective.is_some() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn end(&self, ending: Ending) {
        assert!(!matches!(ending, Ending::Failed(_)), "{ending:?}");
        self.answer.lock().unwrap().1 = ending == Ending::Exhausted;
    }
}

fn answer(model: &Model, options: Options, tuning: Tuning) -> Option<Answer> {
    let context = Context { tuning: tuning.into(), ..Context::default() };
    let witness = Witness { model, context, answer: Mutex::default() };
    internals::solve(model, options, &witness.context, &witness);
    let (answer, is_final) = witness.answer.into_inner().unwrap();
    is_final.then_some(answer)
}

/// A short search, with any tuning values, never panics, passes the evaluator, and agrees with plain depth-first search.
pub fn solve(input: &[u8]) {
    let Some(model) = parse(input) else { return };
    let mut random = fastrand::Rng::with_seed(rustc_hash::FxBuildHasher.hash_one(input));
    let fancy = Options {
        set_domain: SetDomain::NAMES[random.usize(..SetDomain::NAMES.len())].1,
        dominance: Dominance::UpTo(random.usize(1..4)),
        search: SearchOptions { is_free: random.bool(), ..Default::default() },
        ..Default::default()
    };
    let plain = Options {
        set_domain: SetDomain::Bounds,
        symmetry: Symmetry::Off,
        dominance: Dominance::Off,
        search: SearchOptions { learning: Learning::Off, ..Default::default() },
        ..Default::default()
    };
    let tuning = match random.u32(..4) {
        0 => Tuning::default(),
        1 => Tuning::small(),
        _ => Tuning::random(&mut random),
    };
    let answers = [answer(&model, fancy, tuning.clone()), answer(&model, plain, Tuning::default())];
    if let [Some(fancy_answer), Some(plain_answer)] = answers {
        assert_eq!(fancy_answer, plain_answer, "{fancy:?} {tuning:?}");
    }
}
