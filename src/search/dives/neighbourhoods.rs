//! Large neighbourhood search (Shaw, 1998): which variables keep the values of the best solution.
//!
//! Each kind of neighbourhood grows when it is exhausted and shrinks when it is too hard, and is
//! drawn in proportion to its recent success (Ropke and Pisinger, 2006).

use fastrand::Rng;

use super::{Ending, Layout};
use crate::context::SearchTuning;
use crate::engine::{Atom, Domains, IntView};
use crate::search::plan::VarTable;
use crate::search::target::Target;
use crate::search::{Item, Relaxation, fraction};

#[derive(Clone, Copy)]
enum Shape {
    /// The modeller's own, whose size stays as given.
    Annotated,
    Scattered,
    /// A few stretches of variables that the model lists side by side.
    Stretches,
    /// The variables whose values are close, such as the tasks of one period.
    NearValues,
    /// The variables that have one of some values, such as the items of a few bins.
    SameValues,
    /// Some places along this axis of the layout, such as a few rounds or blocks.
    Slices(usize),
    /// Neighbouring places along it, such as a window of time.
    Window(usize),
    /// A few stretches of the best tour of this circuit. All that is no successor is free too.
    Routes(usize),
    /// The same elements in all sets, such as some of the items of every bin.
    Elements,
}

struct Kind {
    shape: Shape,
    /// Whether the dive branches as the model says, or else by activity.
    follows_model: bool,
    /// The part of the variables that is set free.
    free: f64,
    /// Recent improvements and dives, each fading with every dive.
    gains: f64,
    dives: f64,
}

impl Kind {
    fn new(shape: Shape, follows_model: bool, free: f64) -> Self {
        Self { shape, follows_model, free, gains: 0.0, dives: 0.0 }
    }
}

pub struct Neighbourhoods {
    items: Vec<Item>,
    annotated: Vec<Item>,
    layout: Layout,
    kinds: Vec<Kind>,
    current: usize,
}

impl Neighbourhoods {
    /// `items` are the variables for automatic neighbourhoods, and empty if there are to be none.
    pub fn new(
        items: Vec<Item>,
        layout: Layout,
        relaxation: Option<Relaxation>,
        tuning: &SearchTuning,
    ) -> Option<Self> {
        let mut shapes = Vec::new();
        if items.len() > 1 {
            shapes.extend([Shape::Scattered, Shape::Stretches, Shape::NearValues, Shape::SameValues]);
        }
        let axes = (0..layout.axes.len()).filter(|&axis| layout.axes[axis].divides(&items));
        shapes.extend(axes.flat_map(|axis| [Shape::Slices(axis), Shape::Window(axis)]));
        shapes.extend((0..layout.circuits.len()).map(Shape::Routes));
        shapes.extend(items.iter().any(|item| matches!(item, Item::Set(..))).then_some(Shape::Elements));
        let both = |shape| {
            [false, true].map(|follows_model| Kind::new(shape, follows_model, fraction(tuning.first_free_percent)))
        };
        let mut kinds: Vec<Kind> = shapes.into_iter().flat_map(both).collect();
        let annotated = relaxation.map_or(Vec::new(), |Relaxation { items, kept_percent }| {
            kinds.push(Kind::new(Shape::Annotated, true, 1.0 - f64::from(kept_percent) / 100.0));
            items
        });
        (!kinds.is_empty()).then_some(Self { items, annotated, layout, kinds, current: 0 })
    }

    pub fn follows_model(&self) -> bool {
        self.kinds[self.current].follows_model
    }

    /// The atoms that keep the rest as it is in `best`, in random order. If it `kicks`, also one that changes
    /// something that is free.
    pub fn draw(
        &mut self,
        domains: &Domains,
        best: &Target,
        kicks: bool,
        random: &mut Rng,
    ) -> (Vec<Atom>, Option<Atom>) {
        let prior = fraction(domains.context.tuning.search.neighbourhood_prior_percent);
        let promise = |kind: &Kind| (kind.gains + prior) / (kind.dives + 1.0);
        let mut ticket = random.f64() * self.kinds.iter().map(promise).sum::<f64>();
        self.current = self.kinds.iter().position(|kind| (ticket -= promise(kind), ticket <= 0.0).1).unwrap_or(0);
        let Kind { shape, free, .. } = self.kinds[self.current];

        let most_stretches = domains.context.tuning.search.max_free_stretches;
        let successors;
        let pool = match shape {
            Shape::Annotated => &self.annotated,
            Shape::Routes(circuit) => {
                let stretches = random.usize(1..=most_stretches);
                successors = self.layout.circuits[circuit].outside_stretches(best, free, stretches, random);
                &successors
            }
            _ => &self.items,
        };
        let mut kept: Vec<&Item> = pool.iter().filter(|item| !item.is_fixed(domains)).collect();
        let count = ((kept.len() as f64 * free).ceil() as usize).min(kept.len());
        let value = |item: &&Item| if let Item::Int(view) = item { best.value_of(*view) } else { None };
        match shape {
            Shape::Annotated | Shape::Scattered => kept.retain(|_| random.f64() >= free),
            Shape::Stretches => {
                let parts = random.usize(1..=most_stretches);
                (0..parts).for_each(|_| free_stretch(&mut kept, count.div_ceil(parts), random));
            }
            Shape::NearValues => {
                random.shuffle(&mut kept);
                kept.sort_by_key(value);
                free_stretch(&mut kept, count, random);
            }
            Shape::SameValues => {
                let salt = random.u64(..);
                random.shuffle(&mut kept);
                kept.sort_by_cached_key(|item| value(item).map(|value| Rng::with_seed(salt ^ value as u64).u64(..)));
                kept.drain(..count);
            }
            Shape::Slices(axis) => self.layout.axes[axis].keep_slices(&mut kept, free, false, random),
            Shape::Window(axis) => self.layout.axes[axis].keep_slices(&mut kept, free, true, random),
            Shape::Routes(_) => {}
            Shape::Elements => kept.retain(|item| matches!(item, Item::Set(..)) || random.f64() >= free),
        }
        random.shuffle(&mut kept);
        let kick = kicks.then(|| self.change_other_than(&kept, domains, best, random)).flatten();
        let mut atoms = Vec::new();
        let salt = matches!(shape, Shape::Elements).then(|| random.u64(..));
        let is_kept = |element: i64| salt.is_none_or(|salt| Rng::with_seed(salt ^ element as u64).f64() >= free);
        kept.into_iter().for_each(|item| keep(item, &is_kept, domains, best, &mut atoms));
        (atoms, kick)
    }

    fn change_other_than(&self, kept: &[&Item], domains: &Domains, best: &Target, random: &mut Rng) -> Option<Atom> {
        let mut is_kept = VarTable::default();
        kept.iter().for_each(|item| *is_kept.get_mut(item.var()) = true);
        let free: Vec<&Item> =
            self.items.iter().filter(|item| !is_kept.get(item.var()) && !item.is_fixed(domains)).collect();
        change(random.choice(free).or_else(|| random.choice(&self.items))?, domains, best, random)
    }

    /// Records how the last dive ended. The size adapts only if it `is_typical`, as a leap makes any size hard.
    pub fn record_outcome(&mut self, ending: Ending, is_typical: bool, tuning: &SearchTuning) {
        let memory = fraction(tuning.neighbourhood_memory_percent);
        let kind = &mut self.kinds[self.current];
        kind.gains = memory * kind.gains + f64::from(ending == Ending::Solution);
        kind.dives = memory * kind.dives + 1.0;
        // The odds change, so that sizes near either end move as gently as those in the middle.
        let factor = match ending {
            _ if !is_typical || matches!(kind.shape, Shape::Annotated) => return,
            Ending::Refuted => fraction(tuning.neighbourhood_growth_percent),
            Ending::Abandoned => 1.0 / fraction(tuning.neighbourhood_shrink_percent),
            Ending::Solution => return,
        };
        let (least, most) = (1.0 / f64::from(tuning.max_odds_against_freeing), tuning.max_odds_of_freeing.into());
        let odds = (factor * kind.free / (1.0 - kind.free)).clamp(least, most);
        kind.free = odds / (1.0 + odds);
    }
}

/// Removes `count` neighbouring items, wrapping around the end.
fn free_stretch(items: &mut Vec<&Item>, count: usize, random: &mut Rng) {
    let start = random.usize(..=items.len());
    let end = (start + count).min(items.len());
    items.drain(start..end);
    items.drain(..(count - (end - start)).min(items.len()));
}

/// An atom that is false in `best`.
fn change(item: &Item, domains: &Domains, best: &Target, random: &mut Rng) -> Option<Atom> {
    match *item {
        Item::Int(IntView::Const(_)) | Item::Wide(_) => None,
        Item::Int(IntView::Bool { lit, .. }) => Some((!best.orient(domains, lit)).into()),
        Item::Int(IntView::Affine { var, .. }) => {
            let value = best.value(var)?;
            let (has_room_below, has_room_above) = (domains.lb(var) < value, value < domains.ub(var));
            match domains.find_equal(var, value) {
                Some(lit) => Some((!lit).into()),
                None if has_room_below && (!has_room_above || random.bool()) => Some(var.at_most(value - 1)),
                None => has_room_above.then(|| var.at_least(value + 1)),
            }
        }
        Item::Set(set, _) => Some((!best.orient(domains, *random.choice(domains.members(set))?)).into()),
    }
}

/// Of a set, only the elements that pass `is_kept` stay in or out.
fn keep(item: &Item, is_kept: &dyn Fn(i64) -> bool, domains: &Domains, best: &Target, atoms: &mut Vec<Atom>) {
    match *item {
        // The target does not record the ranges of a wide set, so it stays free.
        Item::Int(IntView::Const(_)) | Item::Wide(_) => {}
        Item::Int(IntView::Bool { lit, .. }) => atoms.push(best.orient(domains, lit).into()),
        Item::Int(IntView::Affine { var, .. }) => {
            let Some(value) = best.value(var).filter(|&value| domains.contains(var, value)) else { return };
            match domains.find_equal(var, value) {
                Some(lit) => atoms.push(lit.into()),
                None => {
                    atoms.extend([var.at_most(value), var.at_least(value)].into_iter().filter(|&a| !domains.holds(a)))
                }
            }
        }
        Item::Set(set, ref elements) => {
            let members = domains.members(set).iter().zip(elements.iter()).filter(|member| is_kept(*member.1));
            let (inside, outside): (Vec<_>, Vec<_>) =
                members.map(|member| *member.0).partition(|&lit| best.orient(domains, lit) == lit);
            atoms.extend(inside.into_iter().chain(outside.into_iter().map(|lit| !lit)).map(Atom::from));
        }
    }
}
