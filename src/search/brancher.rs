//! Chooses each decision. In order of precedence it draws on a box, the warm start and the model's
//! phases, conflict activity, and then whatever is still unfixed.
//!
//! Free search changes its phases at each restart: those that presolve suggests, the model's, none.

use std::rc::Rc;
use std::sync::Arc;

use fastrand::Rng;

use super::boxes::Boxes;
use super::longest::LongestTrail;
use super::path::Decision;
use super::phase::{History, Selector};
use super::plan::VarTable;
use super::target::{Target, approach};
use super::value::branch;
use super::warm_start::WarmStart;
use super::yields::Yields;
use super::{Item, Learning, Phase, Plan, SearchOptions, SearchThread, Strategy, priority};
use crate::context::SearchTuning;
use crate::engine::{Atom, Domains, Engine, IntVar, IntView, Var};
use crate::model::{ValueChoice, VariableChoice};
use crate::propagators::floats::Bridge;
use crate::sets::Sorting;

/// Which strategy to branch by.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guide {
    /// The one whose turn it is.
    Turn,
    /// The best that the model or presolve offers.
    Model,
    Activity,
}

pub struct Brancher {
    pub boxes: Option<Boxes>,
    pub warm_start: WarmStart,
    /// The index of the strategy that has the model's phases.
    annotated: Option<usize>,
    strategies: Vec<Strategy<Selector>>,
    /// The indices of those that take turns, and the place of the current one among them.
    turns: Vec<usize>,
    turn: usize,
    yields: Yields,

    max_stepped_size: u64,
    /// The variables that tell solutions apart, and then all others.
    shown: Selector,
    rest: Selector,
    /// Filled only when enumerating, as only then must these be decided first.
    is_shown: Option<VarTable<bool>>,
    is_free: bool,
    cost: Option<IntVar>,
    target: Target,
    /// `None` once there is a solution. It is followed in every other round of turns.
    longest: Option<LongestTrail>,
    follows_longest: bool,
    history: History,
    tracks_failures: bool,
    /// The variable of the last decision, if its impact is wanted.
    measured: Option<Var>,
    random: Rng,
    floats: Option<Rc<Bridge>>,
    /// The relaxation of the floats is followed in every other run.
    follows_floats: bool,
}

impl Brancher {
    pub fn new(
        engine: &mut Engine,
        plan: Plan,
        cost: Option<IntVar>,
        options: SearchOptions,
        thread: SearchThread,
    ) -> Self {
        let Plan { mut phases, mut strategies, mut shown, warm_start, floats, .. } = plan;
        let domains = &mut engine.domains;
        let searched = || phases.iter().flat_map(|phase| phase.items.iter().cloned());
        if options.enumerates && !options.is_free {
            shown.extend(searched());
        }
        let boxed = searched().take_while(|_| !options.enumerates).chain(shown.iter().cloned());
        let needs_box = |x: IntVar| domains.is_unbounded(x) && Some(x.positive()) != cost.map(IntVar::positive);
        let boxed: Vec<Item> = boxed.filter(|item| matches!(item.var(), Var::Int(x) if needs_box(x))).collect();
        let boxes = Boxes::new(domains, &boxed, !options.enumerates);
        let is_shown = options.enumerates.then(|| {
            let mut table = VarTable::default();
            shown.iter().for_each(|item| *table.get_mut(item.var()) = true);
            table
        });
        if let Some(table) = is_shown.as_ref().filter(|_| options.is_free) {
            phases.retain(|phase| phase.items.iter().all(|item| table.get(item.var())));
        }
        let mut target = Target::default();
        warm_start.iter().for_each(|hint| target.prefer(hint.preference));
        let warm_start = WarmStart::new(domains, warm_start, is_shown.as_ref().map(|table| (&shown[..], table)));

        // Without nogoods there is no activity, and failure counts are the next best guide.
        let is_weighted = options.is_free && options.learning == Learning::Off;
        let completion = |items: Vec<Item>, is_weighted: bool| Phase {
            degrees: vec![1; if is_weighted { items.len() } else { 0 }],
            items,
            variable: if is_weighted { VariableChoice::DomWDeg } else { VariableChoice::InputOrder },
            value: ValueChoice::Min,
            delegates: Vec::new(),
        };
        // The cost is decided late, and in its own direction even if it is shown.
        let is_cost =
            |item: &Item| matches!(item.var(), Var::Int(x) if Some(x.positive()) == cost.map(|c| c.positive()));
        // A variable without bounds comes last of all, as the others will often give it some.
        let is_unbounded = |item: &Item| matches!(item.var(), Var::Int(x) if domains.is_unbounded(x));
        // Only wide sets come later still: integers that are their elements would take many failures to place.
        let most_early = u128::from(domains.context.tuning.search.max_early_universe);
        let is_wide = |item: &Item| matches!(item, Item::Wide(set) if domains.ranges(*set).universe.len() > most_early);
        shown.retain(|item| options.enumerates || !(is_cost(item) || is_unbounded(item) || is_wide(item)));
        shown.order_by_key(is_wide);
        let no_values: Arc<[i64]> = Arc::default();
        let set_item = |set| if domains.is_wide(set) { Item::Wide(set) } else { Item::Set(set, no_values.clone()) };
        let mut rest: Vec<Item> = domains.set_vars().map(set_item).collect();
        rest.extend(cost.into_iter().chain(domains.int_vars()).map(|x| Item::Int(x.into())));
        rest.extend(domains.plain_lits().map(|lit| Item::Int(lit.into())));
        rest.order_by_key(|item| (is_wide(item), is_unbounded(item)));

        let tracks_failures = is_weighted || phases.iter().any(|phase| phase.variable == VariableChoice::DomWDeg);
        // Presolve's strategies may branch on variables that are not shown.
        strategies.retain(|_| options.is_free && !options.enumerates);
        let annotated = (!phases.is_empty()).then_some(strategies.len());
        strategies.extend((!phases.is_empty()).then_some(Strategy::Phases(phases)));
        strategies.extend((options.is_free || strategies.is_empty()).then_some(Strategy::Phases(Vec::new())));
        let max_stepped_size = domains.context.tuning.search.max_stepped_size;
        let mut prepare = |strategy| match strategy {
            Strategy::Phases(phases) => {
                Strategy::Phases(phases.into_iter().map(|phase| Selector::new(domains, phase)).collect())
            }
            Strategy::LeastCovered(covering) => Strategy::LeastCovered(covering),
        };
        let brancher = Self {
            turns: thread.turns(strategies.len(), cost.is_some()),
            yields: Yields::new(strategies.len()),
            max_stepped_size,
            strategies: strategies.into_iter().map(&mut prepare).collect(),
            turn: 0,
            warm_start,
            annotated,
            boxes,
            shown: Selector::new(domains, completion(shown, is_weighted)),
            rest: Selector::new(domains, completion(rest, false)),
            is_shown,
            is_free: options.is_free,
            cost,
            target,
            longest: (options.is_free && !options.enumerates).then(LongestTrail::default),
            follows_longest: false,
            history: History { seed: options.seed, ..History::default() },
            floats,
            follows_floats: !options.enumerates,
            tracks_failures,
            measured: None,
            random: Rng::with_seed(options.seed),
        };
        if options.is_free {
            engine.rank_by_activity();
        }
        brancher
    }

    /// `None` when everything is fixed.
    #[inline]
    pub fn choose(&mut self, engine: &mut Engine, guide: Guide) -> Option<Decision> {
        let Some(boxes) = &mut self.boxes else { return self.choose_within_box(engine, guide) };
        let confinement = boxes.confine(&mut engine.domains).map(|atom| Decision { atom, is_hidden: false });
        let decision = confinement.or_else(|| self.choose_within_box(engine, guide))?;
        self.boxes.iter().for_each(|boxes| boxes.note_decision(&mut engine.domains, decision.atom));
        Some(decision)
    }

    fn choose_within_box(&mut self, engine: &mut Engine, guide: Guide) -> Option<Decision> {
        let domains = &mut engine.domains;
        let due = self.floats.as_ref().and_then(|floats| floats.cost_decision(domains));
        let planned = due.or_else(|| self.follow_warm_start(domains)).or_else(|| self.follow_strategy(domains, guide));
        let suggested = || self.floats.as_ref().filter(|_| self.follows_floats)?.guidance.borrow_mut().suggest(domains);
        if let Some(atom) = planned.or_else(suggested) {
            return Some(Decision { atom, is_hidden: false });
        }
        let shown = self.shown.select(domains, &self.history);
        let is_hidden = shown.is_none();
        let item = shown.or_else(|| self.rest.select(domains, &self.history))?;

        engine.rank_by_activity();
        let required = self.is_shown.as_ref().filter(|_| !is_hidden);
        let active = engine.most_active(|domains, lit| required.is_none_or(|table| table.get(domains.owner(lit))));
        let domains = &mut engine.domains;
        let atom = match (active, item) {
            (Some(lit), _) => match &self.longest {
                Some(longest) if self.follows_longest => longest.steer(domains, lit),
                _ => self.target.orient(domains, lit).into(),
            },
            (None, Item::Int(IntView::Affine { var, .. })) => {
                let is_wide = domains.size(*var) > self.max_stepped_size;
                // A variable that was declared without a lower bound goes outwards from zero.
                let is_open_below =
                    domains.root_lb(*var) == -i64::MAX && domains.lb(*var) < 0 && Some(*var) != self.cost;
                if is_open_below && domains.ub(*var) >= 0 && self.target.value(*var).is_none() {
                    return Some(Decision { atom: var.at_least(0), is_hidden });
                }
                let choice = match (is_wide, is_open_below) {
                    (false, false) => ValueChoice::Min,
                    (true, false) => ValueChoice::Split,
                    (false, true) => ValueChoice::Max,
                    (true, true) => ValueChoice::ReverseSplit,
                };
                let towards_target = self.target.value(*var).and_then(|value| approach(domains, *var, value));
                towards_target.unwrap_or_else(|| branch(domains, item, choice, &mut self.random))
            }
            // Small sets are the quickest to print.
            (None, Item::Wide(_)) => branch(domains, item, ValueChoice::ExcludeMax, &mut self.random),
            (None, _) => match branch(domains, item, ValueChoice::Min, &mut self.random) {
                Atom::Lit(lit) => self.target.orient(domains, lit).into(),
                atom => atom,
            },
        };
        Some(Decision { atom, is_hidden })
    }

    fn follow_warm_start(&mut self, domains: &mut Domains) -> Option<Atom> {
        let (hinted, place) = self.warm_start.next(domains)?;
        self.annotated.and_then(|index| self.follow(domains, index, place)).or(Some(hinted))
    }

    fn follow_strategy(&mut self, domains: &mut Domains, guide: Guide) -> Option<Atom> {
        let index = match guide {
            Guide::Turn => self.turns[self.turn],
            Guide::Model => 0,
            Guide::Activity => self.strategies.len() - 1,
        };
        self.follow(domains, index, usize::MAX)
    }

    /// A decision by the strategy with this `index`, from the first `phase_count` of its phases.
    #[inline(always)]
    fn follow(&mut self, domains: &mut Domains, index: usize, phase_count: usize) -> Option<Atom> {
        let selectors = match &mut self.strategies[index] {
            Strategy::Phases(selectors) => selectors,
            Strategy::LeastCovered(covering) => return covering.choose(domains).map(Atom::from),
        };
        for (place, mut selector) in selectors.iter().enumerate().take(phase_count) {
            if !selector.phase.delegates.is_empty() && !selector.is_finished(domains) {
                selector = priority::next(domains, &selectors[place..], &self.history);
            }
            if let Some(item) = selector.select(domains, &self.history) {
                self.measured = (selector.phase.variable == VariableChoice::Impact).then(|| item.var());
                return Some(branch(domains, item, selector.phase.value, &mut self.random));
            }
        }
        None
    }

    /// Learns from the propagation that has just ended.
    pub fn observe(&mut self, engine: &mut Engine, is_consistent: bool) {
        if let Some(var) = self.measured.take() {
            let tuning = &engine.domains.context.tuning.search;
            let weight = if is_consistent { 1 } else { tuning.failure_impact_factor };
            let changes = engine.domains.changes_on_level() as f32 * f32::from(weight);
            let impact = self.history.impacts.get_mut(var);
            *impact += (changes - *impact) / f32::from(tuning.impact_window);
        }
        if !is_consistent && self.follows_longest {
            self.longest.iter_mut().for_each(|longest| longest.note_failure(&engine.domains));
        }
        if !is_consistent {
            self.boxes.iter_mut().for_each(|boxes| boxes.note_failure(&engine.domains));
        }
        if self.tracks_failures && !is_consistent {
            engine.for_each_culprit(|var| *self.history.failures.get_mut(var) += 1);
        }
    }

    pub fn turn_count(&self) -> usize {
        self.turns.len()
    }

    /// From now on it takes turns with all strategies.
    pub fn use_all_strategies(&mut self) {
        self.turn = self.turns[self.turn];
        self.turns = (0..self.strategies.len()).collect();
    }

    /// Also halves the small domains that no annotation covers.
    pub fn bisect_always(&mut self) {
        self.max_stepped_size = 0;
    }

    pub fn is_turn_of_activity(&self) -> bool {
        self.is_free && self.turns[self.turn] + 1 == self.strategies.len()
    }

    /// The length of the current turn, relative to the others of its round.
    pub fn turn_length(&self, has_solution: bool, tuning: &SearchTuning) -> f64 {
        let fills_evenly = |selector: &Selector| selector.phase.variable == VariableChoice::FewestRequired;
        let index = self.turns[self.turn];
        match &self.strategies[index] {
            _ if has_solution && self.is_turn_of_activity() => tuning.proof_turn_length as f64,
            Strategy::Phases(phases) if self.is_free && phases.first().is_some_and(fills_evenly) => {
                tuning.even_filling_turn_length as f64
            }
            _ if self.is_free && self.cost.is_some() => self.yields.factor(index, tuning),
            _ => 1.0,
        }
    }

    /// `work` is all that the search has done so far.
    pub fn note_nogood(&mut self, lbd: u32, is_diving: bool, work: u64, tuning: &SearchTuning) {
        self.yields.note_nogood((!is_diving).then(|| self.turns[self.turn]), lbd, work, tuning);
    }

    /// The best solution, or else the warm start.
    pub fn target(&self) -> &Target {
        &self.target
    }

    pub fn target_mut(&mut self) -> &mut Target {
        &mut self.target
    }

    pub fn restart(&mut self) {
        if self.is_free {
            self.warm_start.abandon();
            self.turn = (self.turn + 1) % self.turns.len();
            self.follows_longest ^= self.turn == 0;
            self.follows_floats ^= self.is_shown.is_none();
            self.longest.iter_mut().for_each(LongestTrail::forget_record);
        }
    }

    pub fn note_solution(&mut self) {
        self.warm_start.abandon();
        self.longest = None;
    }
}
