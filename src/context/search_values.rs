//! The tuning values of search and the portfolio.

use super::tuning::section;

section! { SearchTuning {
}}

section! { PortfolioTuning {
    /// The budget of a turn of the worker with the largest share.
    turn_work: u64 = 10_000 in 1..=100_000_000, small 20;
    /// A turn of a tree search has this many nodes. Between turns it reports progress and reads the pool.
    nodes_per_turn: u64 = 16 in 1..=1024;
    /// A thread other than the first reports its progress after this many turns.
    turns_between_reports: usize = 16 in 1..=1024, small 2;
    /// Presolving and lowering a model count as this much work, besides that for each literal.
    start_work: u64 = 10_000 in 0..=100_000_000, small 0;
    /// They count as this much more for each literal and each constraint.
    start_work_per_literal: u64 = 10 in 0..=10_000, small 0;

    /// The failures of the opening search, before symmetry is sought.
    opening_failures: u64 = 20 in 0..=1_000_000, small 1;
    /// Its failures if breaking symmetry could rule out the solution that the model's search leads to.
    long_opening_failures: u64 = 1000 in 0..=1_000_000, small 2;
    /// An optimisation with fewer shown variables has no opening search: its proof needs the breaking, which is cheap.
    min_variables_for_opening: usize = 200 in 0..=1_000_000, small 8;

    /// At first, the search without symmetry breaking gets the work of the main search divided by this.
    unbroken_early_divisor: u32 = 3 in 1..=10_000;
    /// That lasts until it has done this much work.
    unbroken_early_work: u64 = 10_000_000 in 0..=10_000_000_000;
    /// The divisor from then on.
    unbroken_late_divisor: u32 = 16 in 1..=10_000;
    /// The divisor where it is unlikely to help: on set systems, whose reasoning builds on the broken symmetry, and
    /// once there is a solution to improve on.
    unbroken_unlikely_divisor: u32 = 100 in 1..=10_000;

    /// A race for one solution that takes the first thread this many failures is probably a refutation.
    failures_before_splitting: u64 = 20_000 in 0..=100_000_000, small 5;
    /// After giving away its n-th job, a thread searches n nodes, up to this many, before it gives away another.
    max_nodes_between_donations: u64 = 256 in 1..=65_536;
    /// A thread that leaves this many batches of shared nogoods unread loses the later ones.
    max_unread_batches: usize = 4096 in 0..=65_536;
    /// The failures of a search for a direction in which the objective improves without end.
    ray_failures: u64 = 300 in 100..=100_000;
}}
