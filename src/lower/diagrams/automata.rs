//! The meaning of each set constraint, as an automaton that reads its arguments element by element.
//!
//! Each gives `None` if its diagram is over the budget.

use std::cmp::Ordering;

use super::relation::{Letter, Operand, Relation, Zone};
use crate::model::{Extreme, Formula, SetRelation};
use crate::sets::{Budget, TruthTable, ones};

/// `table` holds of every element.
pub fn for_all(operands: &[Operand], table: TruthTable, budget: &Budget) -> Option<Relation> {
    Relation::scan(operands, (), |(), letter| table.holds(letter.row as u8).then_some(()), |()| true, budget)
}

/// All of `operands` share from `least` to `most` elements.
pub fn share(operands: &[Operand], least: i64, most: i64, budget: &Budget) -> Option<Relation> {
    let (least, most, all) = (i128::from(least), i128::from(most), (1 << operands.len()) - 1);
    // If there is no exceeding `most`, all counts from `least` on are alike.
    let cap = if operands.iter().any(|operand| operand.capacity() as i128 <= most) { least.max(0) } else { i128::MAX };
    let step = |count: i128, letter: Letter| {
        Some(cap.min(count + if letter.row == all { letter.count as i128 } else { 0 })).filter(|&count| count <= most)
    };
    Relation::scan(operands, 0, step, |count| (least..=most).contains(count), budget)
}

/// All but the last of `operands` share as many elements as the last says, which is an integer in the tail.
pub fn share_exactly(operands: &[Operand], most: i64, budget: &Budget) -> Option<Relation> {
    let size = 1 << (operands.len() - 1);
    let step = |(count, is_claimed): (i128, bool), letter: Letter| match letter.zone {
        Zone::Tail if letter.row != size => Some((count, is_claimed)),
        // Once the size is claimed the count no longer matters.
        Zone::Tail => (!is_claimed && count == i128::from(letter.element)).then_some((0, true)),
        _ if letter.row == size - 1 => {
            Some((count + letter.count as i128, false)).filter(|state| state.0 <= i128::from(most))
        }
        _ => Some((count, false)),
    };
    Relation::scan(operands, (0, false), step, |state| state.1, budget)
}

/// The integer of the second operand is the least or greatest element of the first.
pub fn extremum(operands: &[Operand; 2], extreme: Extreme, budget: &Budget) -> Option<Relation> {
    let step = |is_passed: bool, letter: Letter| match (letter.row, is_passed) {
        (0b00, _) => Some(is_passed),
        (0b01, _) => (is_passed == (extreme == Extreme::Min)).then_some(is_passed),
        (0b11, false) => Some(true),
        _ => None,
    };
    Relation::scan(operands, false, step, |&is_passed| is_passed, budget)
}

/// One of the four orders between two sets.
pub fn order(operands: &[Operand; 2], relation: SetRelation, budget: &Budget) -> Option<Relation> {
    let accepts = |verdict: Ordering| match relation {
        SetRelation::Lt | SetRelation::LengthLexLt => verdict.is_lt(),
        _ => verdict.is_le(),
    };
    // The set that has the first element on which they differ is less, if the other has as many or goes on.
    let leader = |letter: Letter| (letter.row >> 1).cmp(&(letter.row & 1));
    if matches!(relation, SetRelation::LengthLexLe | SetRelation::LengthLexLt) {
        let step = |(excess, first): (i128, Ordering), letter: Letter| {
            Some((excess - leader(letter) as i128 * letter.count as i128, first.then(leader(letter))))
        };
        return Relation::scan(
            operands,
            (0, Ordering::Equal),
            step,
            |state| accepts(state.0.cmp(&0).then(state.1)),
            budget,
        );
    }
    let step = |(first, goes_on): (Ordering, bool), letter: Letter| {
        let follower = match first {
            Ordering::Equal => return Some((leader(letter), false)),
            Ordering::Less => 0b10,
            Ordering::Greater => 0b01,
        };
        Some((first, goes_on || letter.row & follower != 0))
    };
    let verdict = |&(first, goes_on): &(Ordering, bool)| accepts(if goes_on { first } else { first.reverse() });
    Relation::scan(operands, (Ordering::Equal, false), step, verdict, budget)
}

/// `sets` are the operands of the formula's own. The hidden sets get no levels.
pub fn formula(formula: &Formula, mut sets: Vec<Operand>, budget: &Budget) -> Option<Relation> {
    let in_universe = 1 << sets.len();
    // A *cover* is a mask of `existentials` tables. By row: a bit for each cover that one element can satisfy.
    let covers_of = |visible: u8| {
        let rows = (0..=formula.hidden).map(|extra| visible | extra & formula.hidden);
        let cover =
            |row| formula.existentials.iter().rev().fold(0, |cover, table| cover << 1 | u32::from(table.holds(row)));
        rows.filter(|&row| formula.universal.holds(row)).fold(0u64, |covers, row| covers | 1 << cover(row))
    };
    let covers: Vec<u64> = (0..in_universe).map(|row: u16| covers_of(row as u8)).collect();
    // The state has a bit for each cover that the elements so far can satisfy together.
    let step = |reached: u64, letter: Letter| {
        let Some(row) = letter.row.checked_sub(in_universe) else { return Some(reached) };
        let extend = |reached: u64, _| {
            ones(reached)
                .flat_map(|a| ones(covers[usize::from(row)]).map(move |b| 1 << (a | b)))
                .fold(0, |all, bit| all | bit)
        };
        Some((0..letter.count.min(Formula::MAX_WITNESSES as u128)).fold(reached, extend))
            .filter(|&reached| reached != 0)
    };
    sets.push(Operand::Const(formula.universe.clone()));
    let full = (1 << formula.existentials.len()) - 1;
    Relation::scan(&sets, 1, step, |reached| reached >> full & 1 == 1, budget)
}
