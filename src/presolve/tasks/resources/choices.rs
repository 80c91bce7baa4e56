//! Starts that a model states as a 0/1 variable for each time, of which exactly one is 1 (Pritsker, Watters and Wolfe,
//! "Multiproject scheduling with limited resources", 1969).

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::MAX_NUMBER;
use crate::model::{
    Comparison, Constraint, Control, Fact, IndexedModel, Int, IntDomain, IntGlobal, Literal, Model, Predicate, Variable,
};

/// Exactly one of the options is 1.
struct Choice {
    constraint: usize,
    options: Vec<Int>,
}

#[derive(Default)]
pub struct Choices {
    list: Vec<Choice>,
    /// The first choice that has a literal as an option, and its position there.
    places: FxHashMap<Literal, (usize, i64)>,
}

/// The change that gives some choices an integer each: the position of the chosen option, plus an offset.
pub struct Numbering {
    choices: BTreeMap<usize, (Choice, i64)>,
    sums: Vec<Restated>,
}

/// The terms of a linear constraint, in which the positions of choices stand for their options.
struct Restated {
    constraint: usize,
    rest: Vec<(i64, Int)>,
    positions: Vec<(i64, usize)>,
    constant: i64,
}

fn options_of(constraint: &Constraint) -> Option<Vec<Int>> {
    let terms = match constraint {
        Constraint::Test(
            Predicate::Linear { weights, terms, comparison: Comparison::Eq, total: Int::Const(total @ (1 | -1)) },
            Control::Holds,
        ) if weights.iter().all(|weight| weight == total) => terms,
        Constraint::IntGlobal(global) => match &**global {
            IntGlobal::Count { items, value: Int::Const(1), count: Int::Const(1) } => items,
            _ => return None,
        },
        _ => return None,
    };
    Some(terms.iter().copied().filter(|&term| term != Int::Const(0)).collect())
}

impl Choices {
    pub fn find(indexed: &IndexedModel) -> Self {
        // A test on another integer is better read as part of that.
        let own_literal = |option: &Int| {
            let variable = option.variable()?;
            indexed.literal(variable).filter(|literal| match literal.fact {
                Fact::Equals(id, _) | Fact::AtMost(id, _) => Variable::Int(id) == variable,
                Fact::IsTrue(_) | Fact::Contains(..) => true,
            })
        };
        let mut found = Self::default();
        for (constraint, content) in indexed.constraints() {
            let Some(options) = options_of(content).filter(|options| options.len() > 1) else { continue };
            let Some(literals) = options.iter().map(own_literal).collect::<Option<Vec<_>>>() else { continue };
            for (position, literal) in (0..).zip(literals) {
                found.places.entry(literal).or_insert((found.list.len(), position));
            }
            found.list.push(Choice { constraint, options });
        }
        found
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    pub fn place_of(&self, literal: Literal) -> Option<(usize, i64)> {
        self.places.get(&literal).copied()
    }

    pub fn last_position(&self, choice: usize) -> i64 {
        self.list[choice].options.len() as i64 - 1
    }

    /// `offsets` names the choices to number.
    pub fn number(self, indexed: &IndexedModel, offsets: BTreeMap<usize, i64>) -> Numbering {
        let own: FxHashSet<usize> = offsets.keys().map(|&choice| self.list[choice].constraint).collect();
        let others = indexed.constraints().filter(|(number, _)| !offsets.is_empty() && !own.contains(number));
        let sums = others.filter_map(|(number, _)| self.restate(indexed, number, &offsets)).collect();
        let choices = self.list.into_iter().enumerate();
        Numbering {
            choices: choices.filter_map(|(index, own)| Some((index, (own, *offsets.get(&index)?)))).collect(),
            sums,
        }
    }

    /// A sum such as `0 * x[0] + 1 * x[1] + 2 * x[2]` is how such a model speaks of the start.
    fn restate(&self, indexed: &IndexedModel, constraint: usize, offsets: &BTreeMap<usize, i64>) -> Option<Restated> {
        let Constraint::Test(Predicate::Linear { weights, terms, .. }, _) = indexed.constraint(constraint)? else {
            return None;
        };
        let mut restated = Restated { constraint, rest: Vec::new(), positions: Vec::new(), constant: 0 };
        let mut by_choice = BTreeMap::<usize, Vec<(i64, i64, Int)>>::new();
        for (&weight, &term) in weights.iter().zip(&**terms) {
            let place = term.variable().and_then(|term| self.place_of(indexed.literal(term)?));
            match place.filter(|place| offsets.contains_key(&place.0) && (-MAX_NUMBER..=MAX_NUMBER).contains(&weight)) {
                Some((choice, position)) => by_choice.entry(choice).or_default().push((position, weight, term)),
                None => restated.rest.push((weight, term)),
            }
        }
        for (choice, mentions) in by_choice {
            if let Some((first, step)) = self.progression(choice, &mentions) {
                restated.positions.push((step, choice));
                restated.constant =
                    restated.constant.checked_add(first.checked_sub(step.checked_mul(offsets[&choice])?)?)?;
            } else {
                restated.rest.extend(mentions.into_iter().map(|(_, weight, term)| (weight, term)));
            }
        }
        (!restated.positions.is_empty()).then_some(restated)
    }

    /// The first weight and the step, if the weights of the options rise or fall evenly. One of them may be 0.
    fn progression(&self, choice: usize, mentions: &[(i64, i64, Int)]) -> Option<(i64, i64)> {
        let count = self.list[choice].options.len();
        let mut weights = (mentions.len() + 1 >= count).then(|| vec![0; count])?;
        mentions.iter().for_each(|&(position, weight, _)| weights[position as usize] += weight);
        let step = weights[1] - weights[0];
        (step != 0 && weights.windows(2).all(|pair| pair[1] - pair[0] == step)).then_some((weights[0], step))
    }
}

impl Numbering {
    /// Returns the integer of each choice.
    pub fn apply(self, model: &mut Model, is_kept: &mut [bool]) -> FxHashMap<usize, Int> {
        let mut numbers = FxHashMap::default();
        for (index, (Choice { constraint, options }, offset)) in self.choices {
            let number = model.new_int(IntDomain::interval(offset, offset + options.len() as i64 - 1));
            for (value, option) in (offset..).zip(options) {
                let (flag, test) = (model.new_bool(), Predicate::Compare(number, Comparison::Eq, Int::Const(value)));
                model
                    .constraints
                    .extend([Constraint::Test(test, Control::Iff(flag)), Constraint::BoolToInt(flag, option)]);
            }
            is_kept[constraint] = false;
            numbers.insert(index, number);
        }
        for Restated { constraint, rest, positions, constant } in self.sums {
            if let Constraint::Test(Predicate::Linear { weights, terms, .. }, _) = &mut model.constraints[constraint] {
                let positions = positions.into_iter().map(|(step, choice)| (step, numbers[&choice]));
                let constant = (constant != 0).then_some((1, Int::Const(constant)));
                let (new_weights, new_terms): (Vec<i64>, Vec<Int>) = positions.chain(rest).chain(constant).unzip();
                (*weights, *terms) = (new_weights.into(), new_terms.into());
            }
        }
        numbers
    }
}
