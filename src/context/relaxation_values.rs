//! The tuning values of the linear relaxation.

use super::tuning::section;

section! { RelaxationTuning {
    /// The steps of the simplex that count as one unit of work.
    steps_per_work: u64 = 24 in 1..=1000;
    /// The steps that a term of a draft counts as, each time that it is visited.
    draft_step_cost: u64 = 60 in 1..=1000;
    /// A relaxation lets search go on to other things after this many steps.
    slice_steps: u64 = 300_000 in 1..=100_000_000, small 300;
    /// It gives up on a node after this many pivots for each row.
    pivots_per_row: u64 = 30 in 0..=1000;
    /// The percentage of the multipliers that is replaced by nonsense. It serves only to test.
    noise_percent: u32 = 0 in 0..=100;

    /// The constraints state no more than about this many terms.
    max_terms: usize = 1_000_000 in 0..=100_000_000;
    /// Substitution may take this many steps for each of those.
    substitution_steps: u64 = 20 in 0..=1000;
    /// A value of a table lookup is replaced by its selectors if that sum has up to this many terms.
    max_substituted_length: usize = 16 in 0..=1000, small 3;
    /// The steps of merging pairs of literals into cliques, for each row.
    merging_steps: u64 = 20 in 0..=10_000;
    /// The most rounds of removing columns by equations.
    reduction_rounds: u32 = 6 in 0..=100;
    /// The work of probes that strengthen the rows, for each of their entries.
    strengthening_work: u64 = 50 in 0..=10_000;
    /// Those probes, and the ones for cuts, cannot be interrupted. So each kind takes no more work than this.
    max_probing_work: u64 = 3_000_000 in 0..=1_000_000_000;
    /// A square is bounded from below by up to this many lines.
    square_pieces: i64 = 16 in 1..=1024, small 3;
    /// The rows are drafted anew when the root has fixed this percentage of the columns.
    redraft_percent: usize = 20 in 1..=101;
    /// Unless it has fixed half, search must first have taken this percentage of the work of the last draft and its cuts.
    service_percent: u64 = 100 in 0..=10_000;

    /// The most rows in the simplex. The exact sums rely on the end of this range.
    max_active_rows: usize = 20_000 in 0..=65_536;
    /// At least this many violated rows may enter at once.
    entering_rows: usize = 200 in 1..=65_536, small 2;
    /// Idle rows leave after this many solves.
    solves_per_review: u32 = 200 in 1..=1_000_000, small 3;
    /// A row of the model is idle if it was tight in less than this percentage of them.
    least_row_use_percent: u32 = 1 in 0..=101;
    /// The same for a cut.
    least_cut_use_percent: u32 = 20 in 0..=101;
    /// A cut leaves the pool when it has been out for this many reviews.
    cut_lifetime: u32 = 20 in 0..=10_000, small 2;

    /// Inside another search, the share of the work that a relaxation always has, in thousandths.
    least_share_per_mille: u64 = 20 in 1..=1_000_000, small 1000;
    /// The percentage that it earns on top if half of the nodes that it solves fail.
    even_odds_share_percent: u32 = 50 in 0..=10_000;
    /// The most that it earns.
    most_share_percent: u32 = 5000 in 0..=1_000_000;
    /// The number of nodes in that moving average.
    failure_window: u32 = 32 in 2..=10_000;
    /// It saves up for no longer than this much work.
    max_saved_work: u64 = 100_000 in 0..=1_000_000_000;
    /// Building and first solving it is reckoned as this much work, besides that for each literal.
    start_work: u64 = 20_000 in 0..=100_000_000, small 0;
    /// And as this much for each literal and propagator.
    start_work_per_literal: u64 = 30 in 0..=10_000, small 0;
    /// The bound of one row alone runs at every node if it gains this percentage of what all rows gain.
    knapsack_percent: u32 = 98 in 0..=101, small 80;
    /// After so many rounds that narrowed a domain at one node, that bound leaves the node to the simplex.
    cheap_narrowings: u32 = 8 in 1..=100, small 2;
    /// After so many, the simplex too gives way to a decision.
    narrowings_per_node: u32 = 64 in 1..=1000, small 8;

    /// The share of the search that a relaxation steers, as a percentage of the main one's, where it does not help.
    least_steered_percent: u32 = 3 in 1..=10_000, small 100;
    /// The same where it closes all of the gap.
    most_steered_percent: u32 = 3000 in 1..=10_000;
    /// The same before anything is known, in a model that is all linear.
    first_steered_percent: u32 = 400 in 1..=10_000;
    /// The share follows this power of the part of the model that is linear, and later of the gap that is closed.
    steered_power: i32 = 6 in 1..=32;
    /// The first share fades if the root moves the bound by less than this percentage of both the gap and the bound.
    promising_percent: u32 = 50 in 1..=100;
    /// It also fades if the relaxation causes less than this percentage of the failures of that search.
    pruning_percent: u64 = 25 in 1..=100;
    /// And it fades if the relaxation takes more than this much work for each failure that it causes.
    work_per_failure: u64 = 300_000 in 1..=1_000_000_000;
    /// That alone divides the share by no more than this.
    max_slowness_divisor: u32 = 60 in 1..=10_000;
    /// In both, it is credited with this many failures from the start.
    credited_failures: u64 = 20 in 1..=1_000_000;
    /// That search leaves its tree for dives after this many failures, and then returns to the same node.
    failures_between_dives: u64 = 200 in 1..=1_000_000, small 3;
    /// It starts a new tree after that many failures, and again each time that they have grown by this factor.
    restart_factor: u64 = 8 in 2..=1024, small 2;
    /// A pseudo-cost is trusted after this many observations of each branch.
    reliable_count: u32 = 4 in 0..=100;
    /// The pivots of a look into a branch.
    looking_pivots: u32 = 25 in 1..=1000;
    /// Looking ends after this many columns in a row that are no better than the best.
    looking_patience: u32 = 6 in 1..=1000;
    /// It may take this many steps, and the percentage below of all steps.
    first_looking_steps: u64 = 10_000_000 in 0..=10_000_000_000;
    /// That percentage.
    looking_percent: u64 = 35 in 0..=100;
    /// The failures of a dive that rounds the solution.
    rounding_failures: u64 = 10 in 1..=10_000, small 2;
    /// The work of those dives, as a percentage of the tree's, when they have never helped.
    least_rounding_percent: u32 = 4 in 1..=1000;
    /// The same when they have just helped.
    most_rounding_percent: u32 = 25 in 1..=1000;
    /// The work in neighbourhoods of each sort, as a percentage of the tree's, when they have never helped.
    least_neighbourhood_percent: u32 = 6 in 1..=1000;
    /// The same when they have just helped.
    most_neighbourhood_percent: u32 = 60 in 1..=1000;
    /// The work of probes of the bound, as a percentage of the tree's, when they have just helped.
    most_bound_percent: u32 = 10 in 1..=1000;
    /// The percentage of the columns by which a neighbourhood of agreement grows or shrinks.
    agreement_step_percent: u32 = 5 in 0..=100;
}}

section! { CutTuning {
    /// The most rounds of cuts after a draft.
    rounds_at_root: u32 = 50 in 0..=1000, small 5;
    /// They end after more than this many in a row that have stalled.
    stalled_rounds: u32 = 3 in 0..=100;
    /// A round has stalled if it gains less than this many thousandths of what all rounds have gained.
    stall_per_mille: u32 = 15 in 0..=1000;
    /// The rounds of subtour cuts at any later node.
    rounds_at_node: u32 = 3 in 0..=100;
    /// The steps of each separator in a round.
    steps_per_separator: u64 = 5_000_000 in 0..=1_000_000_000;
    /// The work of probes for cliques and implied bounds, for each entry of the rows.
    probing_work: u64 = 100 in 0..=100_000;
    /// The most cuts of a round.
    per_round: usize = 200 in 1..=10_000;
    /// A round takes no more once its cuts have this many entries.
    entries_per_round: usize = 20_000 in 0..=10_000_000;
    /// A cut may have this many entries, and the percentage below of all columns.
    max_length: usize = 100 in 0..=1_000_000;
    /// That percentage.
    max_density_percent: usize = 25 in 0..=100;
    /// Two cuts of a round are too alike if the cosine of their angle exceeds this percentage.
    max_cosine_percent: u32 = 80 in 0..=100;
    /// Rounding adds up at most this many rows.
    max_aggregated_rows: u32 = 6 in 0..=32;
    /// The rows of the tableau that a round tries.
    gomory_rows: usize = 50 in 0..=10_000;
    /// The rows among which a round seeks zero-half cuts.
    parity_rows: usize = 600 in 0..=4096;
}}
