//! Reads a [`Design`] off a grid: each count of the grid is written out and looked up in the normal form.
//!
//! Where the counts of one kind have different limits, the design takes the loosest. So it follows from the model
//! whatever the grid is. The tallies that it does not imply in return are the model's side constraints.

use rustc_hash::{FxHashMap, FxHashSet};

use super::form::{Atom, Form, Limit, Monomial, Polynomial, Source, Sum, Tally, Term, domain, is_binary};
use super::goals;
use super::grid::{Entry, Grid};
use crate::designs::{Axis, Design, Lines, Round, Side, Span, for_each_subset};
use crate::model::Model;
use crate::sets::{RangeSet, Sorting, binomial};

/// What the form says of one count of the grid.
#[derive(Clone, Copy)]
pub struct Count {
    /// The number of its tally.
    pub tally: Option<usize>,
    /// How many of its conjunctions are always true, and how many are open.
    pub constant: i64,
    pub open: i64,
    /// Whether the atoms of each conjunction exclude each other, as those of two lines in a round do.
    is_exclusive: bool,
    /// Of the whole count.
    pub span: Span,
}

pub struct Matching<'f, 'a> {
    pub form: &'f mut Form<'a>,
    pub grid: Grid,
    /// Conjunctions that are never true.
    forbidden: FxHashSet<Monomial>,
    /// For each subset of the points, in lexicographic order.
    pub subsets: Vec<Count>,
    terms: Vec<Term>,
}

impl<'f, 'a> Matching<'f, 'a> {
    /// `None` if the grid has far more subsets than the form has tallies.
    pub fn new(form: &'f mut Form<'a>, grid: Grid, model: &Model) -> Option<Self> {
        let tally_count = form.tallies.by_terms.len() as i64;
        if binomial(grid.point_count() as i64, grid.strength as i64) > 4 * tally_count {
            return None;
        }
        let is_ban = |(terms, tally): &(&std::rc::Rc<[Term]>, &Tally)| {
            tally.allowed.max() == Some(0) && terms.iter().all(|t| t.1 > 0)
        };
        let forbidden =
            form.tallies.by_terms.iter().filter(is_ban).flat_map(|own| own.0.iter().map(|term| term.0)).collect();
        let mut matching = Self { form, grid, forbidden, subsets: Vec::new(), terms: Vec::new() };
        matching.add_unspoken_tallies(model);
        matching.add_constant_points();
        matching.count_subsets();
        if matching.add_constant_blocks() {
            matching.count_subsets();
        }
        Some(matching)
    }

    pub fn tally(&self, count: &Count) -> Option<&Tally> {
        count.tally.map(|number| &self.form.tallies.by_terms[number])
    }

    fn length(&self, axis: Axis) -> usize {
        if axis == Axis::Blocks { self.grid.entries.len() } else { self.grid.point_count() }
    }

    /// An integer has one value, and a tuple has as many as it has places.
    fn add_unspoken_tallies(&mut self, model: &Model) {
        let (mut of_integers, mut of_tuples) = (Vec::new(), Vec::new());
        for atom in (0..self.grid.places.len() as u32).filter(|&atom| self.grid.places[atom as usize].is_some()) {
            match self.form.atoms()[atom] {
                Atom::Equals(id, _) => of_integers.push((id, atom)),
                Atom::Holds(tuple, _) => of_tuples.push((tuple, atom)),
                _ => {}
            }
        }
        of_integers.order();
        of_tuples.order();
        let limit = |atoms: Vec<u32>, choices: u128, total: i64, source| {
            let mut sum = Sum::default();
            atoms.iter().for_each(|&atom| sum.add_term(Monomial::of(atom), 1));
            let allowed = RangeSet::interval(if choices == atoms.len() as u128 { total } else { 0 }, total);
            Some(Limit { polynomial: sum.finish()?, allowed, sources: vec![source] })
        };
        let mut limits = Vec::new();
        for same in of_integers.chunk_by(|a, b| a.0 == b.0) {
            let values = domain(model, same[0].0).filter(|values| !is_binary(values));
            let atoms = same.iter().map(|own| own.1).collect();
            limits.extend(values.and_then(|values| limit(atoms, values.len(), 1, Source::Integer(same[0].0))));
        }
        for same in of_tuples.chunk_by(|a, b| a.0 == b.0) {
            let places = &self.form.tuples()[same[0].0 as usize].places;
            let values = places.iter().try_fold(RangeSet::default(), |all, &id| Some(all.union(domain(model, id)?)));
            let atoms = same.iter().map(|own| own.1).collect();
            limits.extend(values.and_then(|values| limit(atoms, values.len(), places.len() as i64, Source::Derived)));
        }
        limits.into_iter().for_each(|limit| self.form.tallies.add(limit));
    }

    /// The sums of entries that all lie across one line: the lines of `axis` that each runs over, and its tally.
    fn partial_sums(&self, axis: Axis) -> Vec<(Vec<usize>, &Tally)> {
        let lines_of = |terms: &[Term]| {
            let place =
                |term: &Term| self.grid.places.get(term.0.single().filter(|_| term.1 == 1)? as usize).copied()?;
            let places: Vec<(usize, usize)> =
                terms.iter().map(|term| place(term).map(|own| axis.place(own.0, own.1))).collect::<Option<_>>()?;
            let mut lines: Vec<usize> = places.iter().map(|place| place.0).collect();
            lines.order();
            (places.len() > 1 && places.iter().all(|place| place.1 == places[0].1)).then_some(lines)
        };
        self.form.tallies.by_terms.iter().filter_map(|(terms, tally)| Some((lines_of(terms)?, tally))).collect()
    }

    /// A point whose blocks are all given leaves no variable. Its pairs are sums over those blocks.
    fn add_constant_points(&mut self) {
        if self.grid.strength > 2 {
            return;
        }
        let pair = self.together(&[0, self.grid.point_count() - 1]);
        let sizes = self.sizes(Axis::Blocks);
        let largest = Span::hull(sizes.iter().map(|count| count.span)).high;
        let degree = Span::hull(self.sizes(Axis::Points).iter().map(|count| count.span)).exact();
        let mut uses: FxHashMap<Vec<usize>, usize> = FxHashMap::default();
        for (blocks, tally) in self.partial_sums(Axis::Blocks) {
            let fits =
                degree == Some(blocks.len() as i64) || blocks.iter().all(|&block| sizes[block].span.high < largest);
            let is_like_pair = self.tally(&pair).is_some_and(|own| own.allowed == tally.allowed);
            if blocks.len() < sizes.len() && (tally.share.is_some() || (fits && is_like_pair)) {
                *uses.entry(blocks).or_default() += 1;
            }
        }
        let mut points: Vec<_> =
            uses.into_iter().filter(|own| 2 * own.1 > self.grid.point_count()).map(|own| own.0).collect();
        points.order();
        for blocks in points {
            for (block, entries) in self.grid.entries.iter_mut().enumerate() {
                entries.push(if blocks.contains(&block) { Entry::Present } else { Entry::Absent });
            }
        }
    }

    /// A block that is given leaves no variable either, and its pairs may meet once less than the others. Returns
    /// whether it found such a block.
    fn add_constant_blocks(&mut self) -> bool {
        let (count, before) = (self.grid.point_count(), self.grid.entries.len());
        if self.grid.strength > 2 {
            return false;
        }
        let most = Span::hull(self.subsets.iter().map(|own| own.span)).high;
        let shifts = goals::shifts(self);
        let mut short = vec![vec![false; count]; count];
        let mut number = 0;
        for_each_subset(count, 2, &mut |pair| {
            let own = &self.subsets[number];
            let is_short = shifts
                .as_ref()
                .map_or(own.span.high == most - 1 && !own.is_exclusive, |shifts| shifts[number] > own.constant);
            (short[pair[0]][pair[1]], short[pair[1]][pair[0]], number) = (is_short, is_short, number + 1);
            Some(())
        });
        let size = Span::hull(self.sizes(Axis::Blocks).iter().map(|own| own.span));
        for first in 0..count {
            for second in first + 1..count {
                // Far more given blocks than open ones would only blow up the matrix.
                if !short[first][second] || self.grid.entries.len() >= 2 * before + count {
                    continue;
                }
                let mut clique = vec![first, second];
                for (point, partners) in short.iter().enumerate().skip(second + 1) {
                    clique.extend(clique.iter().all(|&own| partners[own]).then_some(point));
                }
                if size.low > 0 && size.distance(clique.len() as i64) == 0 {
                    clique.iter().for_each(|&a| clique.iter().for_each(|&b| short[a][b] = false));
                    let entry = |point| if clique.contains(&point) { Entry::Present } else { Entry::Absent };
                    self.grid.entries.push((0..count).map(entry).collect());
                }
            }
        }
        self.grid.entries.len() > before
    }

    fn look_up(&self, constant: i64) -> Count {
        let (found, open) = (self.form.tallies.by_terms.get_full(&self.terms[..]), self.terms.len() as i64);
        let is_exclusive = self.terms.iter().all(|term| self.form.atoms().are_exclusive(&term.0, &term.0));
        let is_forbidden = is_exclusive || self.terms.iter().all(|term| self.forbidden.contains(&term.0));
        let mut span = Span::new(0, if is_forbidden { 0 } else { open });
        if let Some((_, _, tally)) = found {
            let ends = tally.allowed.at_or_above(span.low).zip(tally.allowed.at_or_below(span.high));
            span = ends.map_or(Span::new(1, 0), |(low, high)| Span::new(low, high));
        }
        Count { tally: found.map(|own| own.0), constant, open, is_exclusive, span: span.shifted(constant) }
    }

    fn together(&mut self, points: &[usize]) -> Count {
        let constant = self.grid.together(points, &mut self.terms);
        self.look_up(constant)
    }

    fn count(&mut self, places: impl Iterator<Item = (usize, usize)>) -> Count {
        let constant = self.grid.count(places, &mut self.terms);
        self.look_up(constant)
    }

    pub fn sizes(&mut self, axis: Axis) -> Vec<Count> {
        let length = self.length(axis.other());
        (0..self.length(axis)).map(|line| self.count((0..length).map(|across| axis.place(line, across)))).collect()
    }

    fn count_subsets(&mut self) {
        self.subsets.clear();
        for_each_subset(self.grid.point_count(), self.grid.strength, &mut |subset| {
            let count = self.together(subset);
            self.subsets.push(count);
            Some(())
        });
    }

    /// How many of `lines` hold each line across them.
    fn degrees(&mut self, axis: Axis, lines: &[usize]) -> Vec<Count> {
        (0..self.length(axis.other()))
            .map(|across| self.count(lines.iter().map(|&line| axis.place(line, across))))
            .collect()
    }

    fn rounds(&mut self, axis: Axis) -> Vec<Round> {
        let sums = self.partial_sums(axis).into_iter().filter(|own| own.1.allowed.max() == Some(1));
        let mut candidates: Vec<Vec<usize>> = sums.map(|own| own.0).collect();
        let is_open = |(block, point): (usize, usize)| matches!(self.grid.entries[block][point], Entry::Open(_));
        let is_constant =
            |&line: &usize| !(0..self.length(axis.other())).any(|across| is_open(axis.place(line, across)));
        candidates.push((0..self.length(axis)).filter(is_constant).collect());
        candidates.order_by(|a, b| b.len().cmp(&a.len()).then(a.cmp(b)));
        candidates.dedup();
        let (mut rounds, mut is_taken) = (Vec::new(), vec![false; self.length(axis)]);
        for lines in candidates.into_iter().filter(|lines| lines.len() > 1).take(4 * is_taken.len()) {
            if lines.iter().all(|&line| !is_taken[line]) {
                let span = Span::hull(self.degrees(axis, &lines).iter().map(|count| count.span));
                if span.high == 1 {
                    lines.iter().for_each(|&line| is_taken[line] = true);
                    rounds.push(Round { lines, is_partition: span.low == 1 });
                }
            }
        }
        rounds.order_by_key(|round| round.lines[0]);
        rounds
    }

    /// Not yet tightened.
    pub fn design(&mut self) -> Design {
        let [blocks, points] = Axis::BOTH.map(|axis| Lines {
            sizes: self.sizes(axis).iter().map(|count| count.span).collect(),
            rounds: self.rounds(axis),
        });
        let known = |entry: &Entry| if let Entry::Open(_) = entry { None } else { Some(*entry == Entry::Present) };
        Design {
            known: self.grid.entries.iter().map(|block| block.iter().map(known).collect()).collect(),
            blocks,
            points,
            strength: self.grid.strength,
            times: Span::hull(self.subsets.iter().map(|count| count.span)),
            goal: goals::find(self),
        }
    }

    /// By tally: whether `design` implies it.
    pub fn implied_tallies(&mut self, design: &Design) -> Vec<bool> {
        let mut claims: Vec<(Count, Span)> = self.subsets.iter().map(|&count| (count, design.times)).collect();
        for axis in Axis::BOTH {
            claims.extend(self.sizes(axis).into_iter().zip(design[axis].sizes.iter().copied()));
            for Round { lines, is_partition } in &design[axis].rounds {
                claims.extend(
                    self.degrees(axis, lines).into_iter().map(|count| (count, Span::new((*is_partition).into(), 1))),
                );
            }
        }
        let tallies = &self.form.tallies.by_terms;
        let is_trivial = |terms: &[Term], tally: &Tally| {
            let weights = || terms.iter().map(|term| term.1);
            tally.allowed.covers((weights().filter(|&own| own < 0).sum(), weights().filter(|&own| own > 0).sum()))
        };
        let is_excluded = |terms: &[Term], tally: &Tally| {
            tally.allowed.contains(0) && terms.iter().all(|term| self.excludes(design, &term.0))
        };
        let mut is_implied: Vec<bool> =
            tallies.iter().map(|(terms, tally)| is_trivial(terms, tally) || is_excluded(terms, tally)).collect();
        for (count, span) in claims {
            if let Some(number) = count.tally {
                let Span { low, high } = span.shifted(-count.constant).meet(Span::new(0, count.open));
                is_implied[number] |= low > high || tallies[number].allowed.covers((low, high));
            }
        }
        is_implied
    }

    fn places(&self, monomial: &Monomial) -> Option<Vec<(usize, usize)>> {
        monomial.atoms().iter().map(|&atom| self.grid.places.get(atom as usize).copied()?).collect()
    }

    /// Whether the given blocks already hold the points of the conjunction as often as they may be held.
    fn excludes(&self, design: &Design, monomial: &Monomial) -> bool {
        let Some(places) =
            Some(monomial).filter(|own| own.degree() == design.strength).and_then(|own| self.places(own))
        else {
            return false;
        };
        let holding = design.known.iter().filter(|block| places.iter().all(|place| block[place.1] == Some(true)));
        places.iter().all(|place| place.0 == places[0].0) && holding.count() as i64 >= design.times.high
    }

    /// The tally as a constraint on the entries, if it speaks of nothing else.
    pub fn side(&self, number: usize) -> Option<Side> {
        let (terms, tally) = self.form.tallies.by_terms.get_index(number)?;
        let terms = terms.iter().map(|term| Some((self.places(&term.0)?, term.1))).collect::<Option<_>>()?;
        Some(Side { terms, allowed: tally.allowed.clone() })
    }

    /// The open entries of a line, as a count.
    pub fn line_terms(&mut self, axis: Axis, line: usize) -> Polynomial {
        let places = (0..self.length(axis.other())).map(|across| axis.place(line, across));
        let constant = self.grid.count(places, &mut self.terms);
        Polynomial { constant, terms: self.terms[..].into() }
    }
}
