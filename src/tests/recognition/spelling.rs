//! Writes set systems as MiniZinc flattens them, with faults on request.

use std::collections::HashMap;

use fastrand::Rng;

use crate::sets::RangeSet;
use crate::tests::subsets;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// `card(a intersect b)`
    Card,
    /// `sum(e)(e in a /\ e in b)`
    SharedSum,
    /// `sum(e)((e in a) * (e in b))`
    SharedProduct,
    /// `forall(t)(sum(s)(t subset s) <= 1)`
    Subsets,
    /// `forall(e, f)(sum(s)(e in s /\ f in s) <= 1)`
    Memberships,
    /// `forall(e, f, a, b)(not (e in a /\ f in a /\ e in b /\ f in b))`
    Clauses,
    Library,
}

impl Spelling {
    pub const ALL: [Self; 7] = [
        Self::Card,
        Self::SharedSum,
        Self::SharedProduct,
        Self::Subsets,
        Self::Memberships,
        Self::Clauses,
        Self::Library,
    ];
}

/// A set is its index here.
pub struct Writer {
    universe: RangeSet,
    /// Each as FlatZinc, and with its value if it is a constant.
    sets: Vec<(String, Option<RangeSet>)>,
    declarations: String,
    constraints: String,
    /// As in MiniZinc, equal expressions share a variable.
    defined: HashMap<String, String>,
    /// One in so many chances for a fault is taken.
    pub faults: Option<(Rng, u32)>,
}

fn literal(elements: &RangeSet) -> String {
    format!("{{{}}}", elements.iter().map(|element| element.to_string()).collect::<Vec<_>>().join(","))
}

fn pairs(sets: &[usize]) -> impl Iterator<Item = [usize; 2]> {
    sets.iter().enumerate().flat_map(|(i, &later)| sets[..i].iter().map(move |&earlier| [earlier, later]))
}

impl Writer {
    pub fn new(n: i64) -> Self {
        let (sets, declarations, constraints, defined) = Default::default();
        Self { universe: RangeSet::interval(1, n), sets, declarations, constraints, defined, faults: None }
    }

    pub fn finish(self) -> String {
        let (m, names) = (self.sets.len(), Vec::from_iter(self.sets.into_iter().map(|set| set.0)).join(","));
        let array = format!("array [1..{m}] of var set of int: x :: output_array([1..{m}]) = [{names}];");
        format!("{}{array}\n{}", self.declarations, self.constraints)
    }

    fn slips(&mut self) -> bool {
        self.faults.as_mut().is_some_and(|(random, rarity)| random.u32(..*rarity) == 0)
    }

    fn declare(&mut self, domain: &str, is_shown: bool) -> String {
        let name = format!("v{}", self.declarations.len());
        self.declarations += &format!("var {domain}: {name} {};\n", if is_shown { ":: output_var" } else { "" });
        name
    }

    fn post(&mut self, call: &str) {
        self.constraints += &format!("constraint {call};\n");
    }

    /// The result of `call`, which lacks its last argument. By a fault, it is shown or used elsewhere.
    fn define(&mut self, domain: &str, call: String) -> String {
        if let Some(name) = self.defined.get(&call) {
            return name.clone();
        }
        let is_shown = self.slips();
        let name = self.declare(domain, is_shown);
        self.post(&format!("{call}, {name})"));
        if self.slips() && self.slips() {
            self.post(&match domain {
                "bool" => format!("bool_eq({name}, false)"),
                _ if domain.starts_with("set") => format!("set_ne({name}, {{1}})"),
                _ => format!("int_ne({name}, 1)"),
            });
        }
        self.defined.insert(call, name.clone());
        name
    }

    fn set_of(&mut self, universe: &RangeSet) -> usize {
        let name = self.declare(&format!("set of {}", literal(universe)), false);
        self.sets.push((name, None));
        self.sets.len() - 1
    }

    pub fn set(&mut self) -> usize {
        self.set_of(&self.universe.clone())
    }

    pub fn constant(&mut self, elements: RangeSet) -> usize {
        self.sets.push((literal(&elements), Some(elements)));
        self.sets.len() - 1
    }

    pub fn sized_set(&mut self, size: i64) -> usize {
        let set = self.set();
        self.post(&format!("set_card({}, {size})", self.sets[set].0));
        set
    }

    /// Usually a variable of the given size.
    pub fn random_set(&mut self, random: &mut Rng, size: i64) -> usize {
        let mut elements: Vec<i64> = self.universe.iter().collect();
        random.shuffle(&mut elements);
        let value: RangeSet = elements[..size as usize].iter().copied().collect();
        let (kind, set) = match random.u8(..30) {
            0..=2 => return self.constant(value),
            3 => return self.sized_set(size + 1),
            kind @ 4 => (kind, self.set_of(&elements[1..].iter().copied().collect())),
            kind => (kind, self.set()),
        };
        let name = self.sets[set].0.clone();
        match kind {
            5 | 6 => self.size_by_sum(set, size - 1, size),
            7..=9 => self.size_by_sum(set, size, size),
            10 => self.post(&format!("set_eq({name}, {})", literal(&value))),
            _ => self.post(&format!("set_card({name}, {size})")),
        }
        if kind == 11 || kind == 12 {
            self.post(&format!("set_in({}, {name})", elements[0]));
            self.defined.insert(format!("set_in_reif({}, {name}", elements[0]), "true".into());
        }
        set
    }

    fn member(&mut self, element: i64, set: usize) -> String {
        match &self.sets[set] {
            (_, Some(value)) => value.contains(element).to_string(),
            (name, None) => self.define("bool", format!("set_in_reif({element}, {name}")),
        }
    }

    fn all(&mut self, mut flags: Vec<String>) -> String {
        flags.retain(|flag| flag != "true");
        match &flags[..] {
            [] => "true".into(),
            [only] => only.clone(),
            _ if flags.iter().any(|flag| flag == "false") => "false".into(),
            _ => self.define("bool", format!("array_bool_and([{}]", flags.join(","))),
        }
    }

    fn number(&mut self, flag: &str) -> String {
        let domain = if self.slips() && self.slips() { "0..0" } else { "0..1" };
        let constant = flag.parse::<bool>().map(|value| i64::from(value).to_string());
        constant.unwrap_or_else(|_| self.define(domain, format!("bool2int({flag}")))
    }

    /// By a fault, a term is missing or repeated, or the limit is looser.
    fn sum(&mut self, mut terms: Vec<String>, least: i64, most: i64) {
        let ones = terms.iter().filter(|term| *term == "1").count() as i64;
        terms.retain(|term| term.starts_with('v'));
        if self.slips() {
            terms.pop();
        }
        if self.slips() {
            terms.extend(terms.first().cloned());
        }
        let (least, most) = (least - ones, most - ones + i64::from(self.slips()));
        let linear = |name, weight: i64, total: i64| {
            format!("{name}({:?}, [{}], {})", vec![weight; terms.len()], terms.join(","), weight * total)
        };
        if least == most {
            return self.post(&linear("int_lin_eq", 1, most));
        }
        self.post(&linear("int_lin_le", 1, most));
        if least > 0 {
            self.post(&linear("int_lin_le", -1, least));
        }
    }

    fn count(&mut self, flags: &[String], least: i64, most: i64) {
        let terms = flags.iter().map(|flag| self.number(flag)).collect();
        self.sum(terms, least, most);
    }

    pub fn size_by_sum(&mut self, set: usize, least: i64, most: i64) {
        let flags: Vec<_> = self.universe.clone().iter().map(|element| self.member(element, set)).collect();
        self.count(&flags, least, most);
    }

    pub fn degrees(&mut self, sets: &[usize], least: i64, most: i64) {
        for element in self.universe.clone().iter() {
            let flags: Vec<_> = sets.iter().map(|&set| self.member(element, set)).collect();
            self.count(&flags, least, most);
        }
    }

    pub fn chain(&mut self, sets: &[usize], relation: &str) {
        for pair in sets.windows(2) {
            if !self.slips() && pair.iter().any(|&set| self.sets[set].1.is_none()) {
                self.post(&format!("{relation}({}, {})", self.sets[pair[0]].0, self.sets[pair[1]].0));
            }
        }
    }

    /// The spellings by subsets take a positive `least` to mean "exactly once".
    pub fn system(&mut self, sets: &[usize], least: i64, most: i64, spelling: Spelling) {
        match spelling {
            Spelling::Library => {
                let names = Vec::from_iter(sets.iter().map(|&set| self.sets[set].0.clone())).join(",");
                self.post(&format!("lenlex_set_system([{names}], {least}, {most})"));
            }
            Spelling::Card | Spelling::SharedSum | Spelling::SharedProduct => {
                pairs(sets).for_each(|pair| self.overlap(pair, least, most, spelling));
            }
            Spelling::Subsets | Spelling::Memberships | Spelling::Clauses => {
                for subset in subsets(&self.universe).iter().filter(|subset| subset.len() == most as u128 + 1) {
                    self.together(sets, subset, least.min(1), spelling);
                }
            }
        }
    }

    fn overlap(&mut self, pair @ [a, b]: [usize; 2], least: i64, most: i64, spelling: Spelling) {
        if self.slips() || pair.iter().all(|&set| self.sets[set].1.is_some()) {
            return;
        }
        if spelling == Spelling::Card {
            let domain = format!("set of {}", literal(&self.universe));
            let both = self.define(&domain, format!("set_intersect({}, {}", self.sets[a].0, self.sets[b].0));
            if self.slips() {
                let (size, flag) = (self.define("0..9", format!("set_card({both}")), self.declare("bool", true));
                return self.post(&format!("int_le_reif({size}, {most}, {flag})"));
            }
            if most == 0 {
                return self.post(&format!("set_eq({both}, {{}})"));
            }
            let most = most + i64::from(self.slips());
            self.define(&format!("{least}..{most}"), format!("set_card({both}"));
            return;
        }
        let mut terms = Vec::new();
        for element in self.universe.clone().iter() {
            let flags = pair.map(|set| self.member(element, set));
            terms.push(if spelling == Spelling::SharedProduct && flags.iter().all(|flag| flag.starts_with('v')) {
                let [x, y] = flags.map(|flag| self.number(&flag));
                self.define("0..1", format!("int_times({x}, {y}"))
            } else {
                let both = self.all(flags.into());
                self.number(&both)
            });
        }
        self.sum(terms, least, most);
    }

    fn together(&mut self, sets: &[usize], subset: &RangeSet, least: i64, spelling: Spelling) {
        if self.slips() {
            return;
        }
        if spelling == Spelling::Clauses {
            for pair in pairs(sets) {
                let memberships = pair.into_iter().flat_map(|set| subset.iter().map(move |element| (element, set)));
                let mut flags: Vec<_> = memberships.map(|(element, set)| self.member(element, set)).collect();
                flags.retain(|flag| flag != "true");
                if flags.iter().all(|flag| flag != "false") {
                    self.post(&format!("bool_clause([], [{}])", flags.join(",")));
                }
            }
            return;
        }
        let mut holds = |&set: &usize| match &self.sets[set] {
            (name, None) if spelling == Spelling::Subsets => {
                self.define("bool", format!("set_subset_reif({}, {name}", literal(subset)))
            }
            _ => {
                let flags = subset.iter().map(|element| self.member(element, set)).collect();
                self.all(flags)
            }
        };
        let flags: Vec<_> = sets.iter().map(&mut holds).collect();
        self.count(&flags, least, 1);
    }
}
