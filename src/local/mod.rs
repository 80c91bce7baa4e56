//! Local search on a model as it was read, so with none of the symmetry breaking that presolve adds.
//!
//! Make a [`LocalSearch`], and call [`run`](LocalSearch::run) for a budget at a time. It can find solutions and
//! nothing else. `docs/how-it-works/local-search.md` describes the method.
//!
//! `compile` turns the model into a `network` of functions, `moves` changes its decisions, and `weighting` and
//! `annealing` choose among the moves. They take turns in *episodes*, each with newly drawn settings.

mod annealing;
mod bandit;
mod compile;
mod moves;
mod network;
#[cfg(test)]
pub mod testing;
mod weighting;

use fastrand::Rng;

use self::annealing::Annealing;
use self::bandit::Bandit;
use self::compile::{Compiled, Translation, compile};
use self::moves::Walk;
pub use self::network::TOO_LARGE;
use self::weighting::Weighting;
use crate::context::Context;
use crate::model::{Assignment, Model};

pub struct LocalSearch<'a> {
    model: &'a Model,
    walk: Walk,
    translation: Translation,
    context: Context,
    /// By node: the weight of a violation at the start of an episode.
    first_weights: Vec<f64>,
    weighting: Weighting,
    annealing: Annealing,
    methods: Bandit,
    episode: Episode,
    /// The cost and the decisions of the best solution, its own or another's.
    best: Option<(i64, Vec<i64>)>,
    /// Whether that is its own, and has not been taken yet.
    has_news: bool,
    /// Whether a waived order has turned out to matter, and the model cannot be served with it.
    is_declined: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Method {
    Weighting,
    Budget,
    Annealing,
}

impl Method {
    const ALL: [Self; 3] = [Self::Weighting, Self::Budget, Self::Annealing];
}

struct Episode {
    /// Counts from 1.
    number: u64,
    method: Method,
    /// In steps of the state.
    start: u64,
    length: u64,
    has_gained: bool,
}

impl<'a> LocalSearch<'a> {
    /// An error says why it cannot serve the model. It is [`TOO_LARGE`] if building reaches `size_limit` parts.
    pub fn new(model: &'a Model, context: &Context, seed: u64, size_limit: u64) -> Result<Self, &'static str> {
        Self::build(model, context, seed, size_limit, true)
    }

    fn build(
        model: &'a Model,
        context: &Context,
        seed: u64,
        size_limit: u64,
        may_waive: bool,
    ) -> Result<Self, &'static str> {
        let Compiled { network, translation, circuits } = compile(model, context, size_limit, may_waive)?;
        if network.decisions.is_empty() {
            return Err("it has nothing to decide");
        }
        let mut first_weights = vec![0.0; network.nodes.len()];
        network.violations.iter().for_each(|&id| first_weights[id as usize] = 1.0 / network.unit(id));
        let mut walk = Walk::new(network, circuits, context, Rng::with_seed(seed));
        walk.state.steps += walk.tuning.steps_per_built_part * walk.state.network.size;
        Ok(Self {
            translation,
            model,
            context: context.clone(),
            is_declined: false,
            first_weights,
            weighting: Weighting::new(&walk),
            annealing: Annealing::new(&walk),
            methods: Bandit::new(Method::ALL.len(), walk.tuning.even_methods_percent, 1),
            episode: Episode {
                number: 0,
                method: Method::Weighting,
                start: walk.state.steps,
                length: 0,
                has_gained: false,
            },
            best: None,
            has_news: false,
            walk,
        })
    }

    /// The effort so far, in the portfolio's units. It includes that of building.
    pub fn work(&self) -> u64 {
        self.walk.state.steps / self.walk.tuning.steps_per_work
    }

    /// Whether it has no more to offer, as when its best solution is plainly as good as any.
    pub fn is_finished(&self) -> bool {
        let network = &self.walk.state.network;
        self.is_declined
            || self.best.as_ref().is_some_and(|best| network.cost.is_none_or(|cost| best.0 <= network.bounds(cost).0))
    }

    /// From now on it seeks solutions that beat this one, and returns to it between episodes.
    pub fn adopt(&mut self, solution: &Assignment) {
        let state = &mut self.walk.state;
        state.steps += 2 * state.network.size;
        let Some(decisions) = self.translation.decisions(&state.network, solution) else { return };
        let cost = state.network.cost.map_or(0, |cost| cost.value(&state.network.evaluate(&decisions)));
        if cost <= self.wanted() {
            (self.best, self.has_news) = (Some((cost, decisions)), false);
        }
    }

    /// Searches for about so much work. Returns the best solution that it found, if that beats all earlier ones.
    pub fn run(&mut self, work: u64) -> Option<Assignment> {
        let (steps, size) = (self.walk.state.steps, self.walk.state.network.size);
        let mut end = steps.saturating_add(work.saturating_mul(self.walk.tuning.steps_per_work));
        while self.walk.state.steps < end && !self.is_finished() && !self.context.stop.is_stopped() {
            let had_news = self.has_news;
            self.step();
            // Gains come in quick succession, and each that is handed over costs several passes over the model.
            if self.has_news && !had_news {
                end = end.max(self.walk.state.steps + self.walk.tuning.steps_per_offered_part * size);
            }
        }
        let (_, decisions) = self.best.as_ref().filter(|_| std::mem::take(&mut self.has_news))?;
        self.walk.state.steps += self.walk.tuning.steps_per_offered_part * size;
        let solution = self.translation.solution(self.model, &self.walk.state.network, decisions);
        if solution.is_none() {
            self.start_over_without_waivers();
        }
        solution
    }

    /// Forgets the best solution too, as it may be none.
    fn start_over_without_waivers(&mut self) {
        match Self::build(self.model, &self.context, self.walk.random.u64(..), self.walk.tuning.max_size, false) {
            Ok(mut strict) => {
                strict.walk.state.steps += self.walk.state.steps;
                *self = strict;
            }
            Err(_) => self.is_declined = true,
        }
    }

    /// Whether it has a solution to beat.
    pub fn has_solution(&self) -> bool {
        self.best.is_some()
    }

    /// The highest cost that would be news.
    fn wanted(&self) -> i64 {
        self.best.as_ref().map_or(i64::MAX, |best| best.0 - 1)
    }

    fn step(&mut self) {
        let (passed, wanted) = (self.walk.state.steps - self.episode.start, self.wanted());
        match self.episode.method {
            _ if passed >= self.episode.length => self.begin_episode(),
            Method::Weighting => self.weighting.step(&mut self.walk, wanted, &self.first_weights),
            Method::Budget => self.weighting.step_within_budget(&mut self.walk, wanted, &self.first_weights),
            Method::Annealing => {
                self.annealing.step(&mut self.walk, wanted, passed as f64 / self.episode.length as f64)
            }
        }
        if let Some(cost) = self.walk.solution_cost().filter(|&cost| cost <= wanted) {
            let (own_cost, decisions) = self.best.get_or_insert_default();
            *own_cost = cost;
            decisions.clear();
            decisions.extend(self.walk.decisions());
            self.walk.state.steps += decisions.len() as u64;
            (self.has_news, self.episode.has_gained) = (true, true);
            // Weights that have just led to a gain are worth keeping.
            if self.episode.method != Method::Annealing {
                self.episode.length = self.episode.length.max(passed + passed / 2);
            }
        }
    }

    fn begin_episode(&mut self) {
        let Self { walk, episode, methods, .. } = self;
        if episode.number > 0 {
            log::debug!(
                "local search: {:?} ends at cost {} with {} violations, best {:?}",
                episode.method,
                walk.cost,
                walk.state.violated().len(),
                self.best.as_ref().map(|best| best.0)
            );
            episode.has_gained.then(|| methods.reward(episode.method as usize));
            // All have episodes of the same lengths, so episodes are counted and not their steps.
            methods.record(episode.method as usize, 1);
        }
        // Each method has an episode before the record counts.
        let place = match (walk.tuning.only_method, episode.number as usize) {
            (0, number) if number < Method::ALL.len() => number,
            (0, _) => methods.draw(&mut walk.random),
            (only, _) => only - 1,
        };
        let method = Method::ALL[place];
        match &self.best {
            Some((_, decisions)) if walk.random.u32(..100) < walk.tuning.return_percent => walk.go_to(decisions),
            None if episode.number > 0 && walk.random.u32(..100) < walk.tuning.scramble_percent => walk.scramble(),
            _ => {}
        }
        for index in 0..walk.state.network.violations.len() {
            let id = walk.state.network.violations[index];
            walk.state.set_weight(id, self.first_weights[id as usize]);
        }
        match method {
            Method::Weighting | Method::Budget => self.weighting.begin_episode(walk),
            Method::Annealing => self.annealing.begin_episode(walk),
        }
        // Lengths grow with the number of the episode, so the n-th starts at about n/2 times its length.
        let number = episode.number + 1;
        let length =
            number * (walk.tuning.episode_steps + walk.tuning.episode_steps_per_part * walk.state.network.size);
        *episode = Episode { number, method, start: walk.state.steps, length, has_gained: false };
    }
}

/// A number between two positive ones, each order of magnitude being equally likely.
fn log_uniform(a: u32, b: u32, random: &mut Rng) -> f64 {
    f64::from(a) * (f64::from(b) / f64::from(a)).powf(random.f64())
}
