//! The tuning values of lowering, the engine and the propagators.

use super::tuning::section;

section! { LoweringTuning {
    /// How many optional equality literals a model may get, besides one for each constraint, which keeps memory
    /// linear in its size.
    equality_literals: u64 = 250_000 in 0..=100_000_000;
    /// How many literals and clauses the global constraints may get in all; they lose more than others without them.
    global_literals: u64 = 2_000_000 in 0..=100_000_000;
    /// A variable with up to this many values may get an equality literal for each.
    max_encoded_size: u64 = 4096 in 2..=16_384;
    /// A longer chain of views is broken by a real variable, which bounds the recursion.
    max_view_depth: u32 = 16 in 0..=64;
    /// Sums within the objective's sum are opened up to this depth, to give core-guided search its terms.
    max_objective_depth: u32 = 4 in 0..=64;

    /// A global constraint, or all memberships of variables together, take the sparse form if they would need more
    /// literals than this for pairs of a variable and a value.
    max_pairs: u64 = 100_000 in 0..=10_000_000;
    /// A membership with at most this many pairs gets literals even where the others are sparse.
    max_small_pairs: u64 = 64 in 0..=4096;
    /// A maximum or an element constraint on up to this many items looks at them all in each run.
    max_scanned_items: usize = 200 in 0..=1_000_000;
    /// With up to this many items, a sparse constraint prunes each of them after each decision.
    max_eager_items: usize = 320 in 0..=1_000_000;
    /// With up to this many items, a sparse constraint prunes eagerly if search compares domains or keeps failing.
    max_affordable_items: usize = 2000 in 0..=1_000_000;
    /// After this many failures a sparse constraint of affordable size starts to prune eagerly.
    failures_before_eager: u64 = 20 in 0..=1_000_000;
    /// A sparse constraint makes holes only in domains with at most this many values for each of its items.
    max_values_per_item: u64 = 16 in 0..=1024;
    /// Domains with more ranges than this, on average, are too full of holes for the sparse form, which reads bounds.
    max_ranges_per_item: usize = 4 in 0..=1024;
    /// Search can refute the values of a variable one by one if it has up to this many.
    max_stepped_size: u64 = 65_536 in 1..=1_048_576;
}}

section! { EngineTuning {
    /// How many learned clauses there may be before the first reduction.
    first_clause_limit: usize = 8000 in 1..=1_000_000, small 8;
}}

section! { PropagatorTuning {
}}
