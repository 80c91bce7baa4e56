//! The tuning values of local search. A *part* is a node of its network, or an input of one.

use super::tuning::section;

section! { LocalTuning {
    /// Local search starts once the tree search has done this much work.
    delay: u64 = 1_000_000 in 0..=1_000_000_000_000_000;
    /// Work that it gets for nothing. What exceeds the wait is done before any tree search, which suits tests.
    head_start: u64 = 0 in 0..=10_000;
    /// It also waits until its share has paid for building this many parts for each constraint.
    first_size_per_constraint: u64 = 6 in 0..=10_000;
    /// And for this many more. If they are too few, it pays for twice as many and tries again.
    first_size: u64 = 10_000 in 1..=100_000_000, small 10;
    /// Its share of the work, as a percentage of the tree search's, while it finds nothing.
    least_share_percent: u32 = 8 in 1..=300;
    /// The same while an optimisation has no solution, or the next would meet the bound. A solution is then all it needs.
    unsolved_share_percent: u32 = 30 in 1..=300;
    /// Its share just after a better solution. From there it fades to the least.
    most_share_percent: u32 = 300 in 1..=1000;
    /// It fades as this power of the part of its work that came before that solution.
    fading_power: i32 = 1 in 1..=8;
    /// So many of its own steps take about as long as a unit of the tree search's work.
    steps_per_work: u64 = 32 in 1..=64;
    /// Building counts as this many steps for each part.
    steps_per_built_part: u64 = 60 in 0..=1000;
    /// Handing over a solution counts as this many for each part. It first searches on for as long.
    steps_per_offered_part: u64 = 20 in 0..=100;

    /// A model is declined if its network would have more parts than about this.
    max_size: u64 = 3_000_000 in 0..=100_000_000;
    /// An integer without bounds that must be guessed stays this near to 0.
    unbounded_reach: i64 = 1_000_000 in 1..=1_000_000_000;
    /// A sum of up to this many terms is copied into each sum that uses it. A longer one is copied only into the first.
    max_inlined_terms: usize = 6 in 0..=64, small 2;
    /// A node with fewer values than this finds its tests for equality in a table.
    max_tested_width: i64 = 1024 in 0..=65_536, small 5;
    /// Items that spread over fewer values than this are counted in buckets.
    max_tally_width: i64 = 20_000 in 0..=1_000_000, small 5;
    /// The most steps for finding the cheap arcs of a circuit.
    max_ranking_steps: u64 = 50_000_000 in 0..=10_000_000_000;

    /// The most nodes that are visited in search of the decisions behind a violation.
    max_aim_visits: u32 = 100 in 1..=500;
    /// That search stops at about this many decisions.
    max_wishes: usize = 8 in 1..=256;
    /// The most violations that the repair of one move tries to mend.
    max_repair_steps: u32 = 60 in 1..=1000;
    /// The percentage of the effort that is shared evenly among the kinds of move. The rest follows their success.
    even_moves_percent: u32 = 15 in 1..=100;
    /// The shares are revised after this many moves.
    moves_between_revisions: u32 = 1000 in 1..=1_000_000, small 20;

    /// The n-th episode has n times this many steps.
    episode_steps: u64 = 1_000_000 in 1..=1_000_000_000, small 2000;
    /// And n times this many for each part.
    episode_steps_per_part: u64 = 100 in 0..=100_000, small 1;
    /// The percentage of the episodes that is shared evenly among the methods.
    even_methods_percent: u32 = 50 in 1..=100;
    /// 1 allows only weighting, 2 only weighting within a budget, and 3 only annealing.
    only_method: usize = 0 in 0..=3;
    /// The percentage of the episodes that start at the best solution. The others go on from where the last ended.
    return_percent: u32 = 70 in 0..=100;
    /// While there is no solution, the percentage that start afresh.
    scramble_percent: u32 = 25 in 0..=100;

    /// Weighting compares at least this many moves in a step.
    least_samples: u32 = 8 in 1..=128;
    /// And at most this many.
    most_samples: u32 = 48 in 1..=128;
    /// Within a budget it takes every best move, and so compares this many times as many.
    budget_sample_factor: u32 = 3 in 1..=8;
    /// It takes the best of them although it hurts with at least this chance, in thousandths.
    least_noise_permille: u32 = 5 in 1..=1000;
    /// And with at most this chance.
    most_noise_permille: u32 = 1000 in 1..=1000;
    /// A raise of a weight fades within at least this many later ones.
    least_weight_memory: u32 = 100 in 1..=100_000_000;
    /// And within at most this many.
    most_weight_memory: u32 = 100_000 in 1..=100_000_000;
    /// A decision that has changed stays as it is for one step, and up to this many more.
    max_tenure: u64 = 4 in 0..=1000;

    /// Annealing starts at a temperature of at least this percentage of a small rise of the cost.
    least_heat_percent: u32 = 15 in 1..=10_000;
    /// And of at most this percentage.
    most_heat_percent: u32 = 100 in 1..=10_000;
    /// In an episode the temperature falls by this factor.
    cooling_factor: u32 = 8 in 1..=10_000;
    /// A unit of violation at first costs as much as this many small rises.
    first_penalty: u32 = 10 in 1..=10_000;
    /// After each few moves that end infeasible, it gets dearer by this many thousandths.
    penalty_rate_permille: u32 = 10 in 0..=1000;
    /// After those that end feasible it gets cheaper, this many times more slowly.
    feasible_odds: u32 = 2 in 1..=1000;
}}
