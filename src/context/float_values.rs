//! The tuning values for floats. A *box* is a range for each continuous variable.

use super::tuning::section;

section! { FloatTuning {
    /// A function of one integer with up to this many values becomes a table.
    max_table_size: u64 = 10_000 in 0..=1_000_000;
    /// One contraction of a box runs each constraint this often, on average, at the most.
    contraction_runs: usize = 20 in 2..=1000;
    /// A narrower bound wakes other constraints if it takes off this part of the range.
    waking_percent: u32 = 2 in 1..=50;
    /// Linear systems with up to this many entries go straight to exact arithmetic.
    max_exact_entries: usize = 60 in 0..=100_000, small 4;
    /// The steps of the simplex method at a node of the search, for each entry of the rows.
    steps_per_entry: u64 = 20_000 in 10..=10_000_000;
    /// The relaxation takes up to this many terms from the constraints on integers.
    max_discrete_terms: usize = 100_000 in 0..=100_000_000;
    /// The rounds of tangents that are added in the first box, and in each later one.
    first_tangent_rounds: u32 = 200 in 0..=10_000;
    /// See `first_tangent_rounds`.
    later_tangent_rounds: u32 = 4 in 0..=1000;
    /// The steps of Newton's method from one starting point.
    newton_steps: u32 = 25 in 10..=1000;
    /// After a first solution, splitting goes on for this many boxes, and as many as it took to find.
    boxes_after_solution: u64 = 300 in 0..=1_000_000, small 3;
    /// Splitting gives up after this many boxes that are too small to split, and neither solved nor refuted.
    max_undecided_boxes: u32 = 100 in 10..=100_000;
    /// With this many bounds in open boxes, splitting goes depth first, which needs no more memory.
    max_open_bounds: usize = 10_000_000 in 0..=1_000_000_000;
}}
