//! Making and retiring the literals that describe wide sets.
//!
//! A literal stands for a [`Span`]: a membership, or a whole range that search decides or a reason
//! cites. Its value reaches the ranges through a propagator. The ranges reach back only to the literals
//! that the model or a clause mentions, so the others cost nothing until they are retired.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::ranges::{Span, Step};
use super::stores::Store;
use super::{Domains, Event, LitMeaning, ROOT};
use crate::engine::reason::Reason;
use crate::engine::{Atom, Lit, SetVar};

/// All literals are positive, and the span of a single element has the sign true.
#[derive(Default)]
pub(super) struct SpanLits {
    by_span: FxHashMap<Span, Lit>,
    spans: FxHashMap<Lit, Span>,
    mentioned_elements: BTreeMap<i64, Lit>,
    mentioned_blocks: Vec<(Span, Lit)>,
}

impl Domains {
    /// The literal of a span of a wide set, made on demand. It lasts while it is assigned or in a clause.
    pub fn span_lit(&mut self, set: SetVar, span: Span) -> Lit {
        if span.low == span.high && !span.sign {
            return !self.span_lit(set, Span { sign: true, ..span });
        }
        let known = self.ranges(set).lits.by_span.get(&span).copied();
        known.unwrap_or_else(|| {
            let lit = self.retired.pop().unwrap_or_else(|| self.new_lit());
            self.meanings[lit.variable()] = LitMeaning::Span { set: set.id, is_kept: false, is_mentioned: false };
            self.spans_until_retirement = self.spans_until_retirement.saturating_sub(1);
            let lits = &mut self.ranges_mut(set).lits;
            lits.by_span.insert(span, lit);
            lits.spans.insert(lit, span);
            lit
        })
    }

    /// The literal of any span, for good. Only for use at the root.
    pub fn lasting_span_lit(&mut self, set: SetVar, span: Span) -> Lit {
        let lit = self.ranges(set).truth(span).map_or_else(|| self.span_lit(set, span), Lit::constant);
        self.keep_span(lit);
        self.mention_span(lit);
        lit
    }

    /// The literal of `span`, made true because of `cause`. It is `cause` itself if the literal is false.
    pub(super) fn consequence(&mut self, set: SetVar, span: Span, cause: Atom) -> Atom {
        let lit = self.span_lit(set, span);
        if !self.is_assigned(lit) {
            let reason = self.store(&[cause]);
            self.push_lit(lit, reason);
        }
        if self.is_true(lit) { lit.into() } else { cause }
    }

    /// If `lit` is the literal of a span, it will never be retired.
    pub(in crate::engine) fn keep_span(&mut self, lit: Lit) {
        if let LitMeaning::Span { is_kept, .. } = &mut self.meanings[lit.variable()] {
            *is_kept = true;
        }
    }

    /// The wide set and the span that `lit` or its negation stands for.
    pub fn span_of(&self, lit: Lit) -> Option<(SetVar, Span)> {
        let LitMeaning::Span { set, .. } = self.meanings[lit.variable()] else { return None };
        let set = self.sets[set as usize].var;
        Some((set, self.ranges(set).lits.spans[&Lit::of_variable(lit.variable())]))
    }

    /// From now on, `lit` is assigned when the ranges decide its span.
    #[inline(never)]
    pub(super) fn mention_span(&mut self, lit: Lit) {
        let (lit, Some((set, span))) = (Lit::of_variable(lit.variable()), self.span_of(lit)) else { return };
        if let LitMeaning::Span { is_mentioned: is_mentioned @ false, .. } = &mut self.meanings[lit.variable()] {
            *is_mentioned = true;
            let lits = &mut self.ranges_mut(set).lits;
            if span.low == span.high {
                lits.mentioned_elements.insert(span.low, lit);
            } else {
                lits.mentioned_blocks.push((span, lit));
            }
        }
        if self.level() == 0 && !self.is_assigned(lit) {
            self.settle_span_lit(set, span, lit);
        }
    }

    /// Makes `lit` true, and lists what it says for the set's propagator.
    #[inline(never)]
    pub(super) fn assign_span(&mut self, lit: Lit, reason: Reason) {
        self.push_lit(lit, reason);
        let Some((set, span)) = self.span_of(lit) else { return };
        let position = self.push_event(Event::Refined(set.id), Reason::Unrecorded);
        let ranges = self.ranges_mut(set);
        let step = if lit.is_positive() || span.low == span.high {
            ranges.assertions.push((Span { sign: span.sign == lit.is_positive(), ..span }, lit));
            Step::Assertion
        } else {
            ranges.denials.push((span, lit));
            Step::Denial
        };
        ranges.steps.extend((position != ROOT).then_some(step));
    }

    /// Assigns the mentioned literals that `change` has decided.
    pub(super) fn settle_span_lits(&mut self, set: SetVar, change: Span) {
        let lits = &self.ranges(set).lits;
        let elements = lits.mentioned_elements.range(change.low..=change.high);
        let elements = elements.map(|(&element, &lit)| (Span::new((element, element), true), lit));
        let blocks = lits.mentioned_blocks.iter().copied().filter(|block| block.0.overlap(change) > 0);
        let touched: Vec<(Span, Lit)> = elements.chain(blocks).filter(|entry| !self.is_assigned(entry.1)).collect();
        touched.into_iter().for_each(|(span, lit)| self.settle_span_lit(set, span, lit));
    }

    fn settle_span_lit(&mut self, set: SetVar, span: Span, lit: Lit) {
        let Some(truth) = self.ranges(set).truth(span) else { return };
        let changes = self.ranges(set).changes_within(Span { sign: span.sign == truth, ..span });
        // One element refutes a span.
        let needed = changes.take(if truth { usize::MAX } else { 1 });
        let premises = Vec::from_iter(needed.map(|change| Atom::Refined(change.position)));
        let reason = self.store(&premises);
        self.push_lit(lit.with_sign(truth), reason);
    }

    pub(in crate::engine) fn is_span_retirement_due(&self) -> bool {
        self.spans_until_retirement == 0
    }

    /// Recycles the unassigned literals that were made for search and are in no clause.
    pub(super) fn retire_unused_spans(&mut self, is_used: impl Fn(Lit) -> bool) {
        let mut left = 0;
        for store in self.stores.iter_mut().flatten() {
            let Store::Ranges(ranges) = store else { continue };
            let lits = &mut ranges.lits;
            lits.spans.retain(|&lit, span| {
                let meaning = &mut self.meanings[lit.variable()];
                let LitMeaning::Span { is_kept: false, is_mentioned, .. } = meaning else { return true };
                *is_mentioned &= is_used(lit);
                let is_idle = !is_used(lit) && self.truth[lit.code()] == 0;
                if is_idle {
                    *meaning = LitMeaning::Retired;
                    self.retired.push(lit);
                    lits.by_span.remove(span);
                }
                !is_idle
            });
            let is_mentioned =
                |lit: Lit| matches!(self.meanings[lit.variable()], LitMeaning::Span { is_mentioned: true, .. });
            lits.mentioned_elements.retain(|_, lit| is_mentioned(*lit));
            lits.mentioned_blocks.retain(|block| is_mentioned(block.1));
            left += lits.spans.len();
        }
        // The search visits every clause, so it must be rare in a large model.
        self.spans_until_retirement =
            self.context.tuning.engine.retirement_interval + left + (self.meanings.len() - self.retired.len()) / 4;
    }
}
