//! The tuning values of search and the portfolio.

use super::tuning::section;

section! { SearchTuning {
    /// The failures of the shortest run of free search, which the Luby sequence multiplies.
    restart_scale: u64 = 100 in 1..=100_000;
    /// Activity restarts early when recent nogoods span this percentage of the usual number of levels.
    restart_lbd_percent: u32 = 110 in 100..=1000;
    /// The number of nogoods in the moving average that counts as recent.
    recent_lbd_window: u64 = 32 in 1..=1024;
    /// The number of nogoods in the moving average that counts as usual.
    usual_lbd_window: u64 = 4096 in 1..=1_048_576;
    /// An early restart comes no sooner than this many nogoods after the last.
    min_nogoods_between_restarts: u64 = 25 in 1..=10_000, small 2;
    /// Once there is a solution, the turn of activity is this many times as long as others: proofs come from it.
        proof_turn_length: u64 = 3 in 1..=100;
        /// In an optimisation, another strategy's turn grows once its yield exceeds this percentage of activity's.
    neutral_yield_percent: u32 = 200 in 1..=100_000;
        /// It gets at most this many times as long. It never shrinks, as a mix of nogoods also helps activity.
    max_yield_factor: u32 = 12 in 1..=1000;
    /// The number of a strategy's nogoods in the moving average of its yield.
    yield_window: u64 = 4000 in 1..=1_000_000;
    /// A yield counts once it rests on this many nogoods.
    min_nogoods_for_yield: u64 = 150 in 1..=1_000_000, small 2;
    /// And only if they span no more levels than this, on average.
    max_yield_lbd: u64 = 20 in 0..=1000;
        /// Filling the groups of a schedule evenly solves far more of them than other strategies do, so its turn is this
    /// many times as long.
    even_filling_turn_length: u64 = 5 in 1..=100;
    /// Probing may take one part in this many of the work.
    probing_divisor: u64 = 20 in 1..=10_000, small 1;
    /// The work that a failure counts as, since the engine does not count backtracking.
    work_per_failure: u64 = 8 in 0..=1000;
    /// The work that a nogood counts as, for conflict analysis and the later visits to its clause.
    work_per_nogood: u64 = 100 in 0..=1000;

    /// In the impact of a decision that fails, its changes count this many times, for those that it cut short.
    failure_impact_factor: u16 = 4 in 1..=1000;
    /// The number of decisions in the moving average of a variable's impact.
    impact_window: u16 = 4 in 1..=1000;
    /// The first branch on a variable that lacks a bound leaves it at least this many values.
    first_unbounded_step: i64 = 16 in 1..=1024;
    /// A variable that no annotation covers is bisected while it has more values than this.
    max_stepped_size: u64 = 4096 in 0..=65_536;
    /// A set that is kept as ranges is decided after all other variables if its universe is larger than this.
    max_early_universe: u64 = 64 in 64..=1_000_000;
    /// Under target phases, a variable with more values than this tries a value rather than excludes it.
    max_size_for_exclusion: u64 = 8 in 0..=4096;
    /// While a wide set can take no more elements than this, choices that start in its middle take one at a time.
    max_single_steps: u64 = 1024 in 0..=65_536;
    /// A choice by size among up to this many variables looks at them all for each decision.
    max_scanned_choices: usize = 1000 in 0..=1_000_000, small 2;
    /// This many flipped bounds on one variable in a row are merged, so that stepping through a domain takes no memory.
    max_flipped_run: usize = 64 in 1..=4096;
    /// Variables without bounds are confined to boxes after this many failures below a decision on one.
    failures_before_boxes: u64 = 50 in 1..=10_000;
    /// The failures of each box in the first round.
    failures_per_box: u64 = 200 in 1..=10_000;

    /// The most learned clauses while enumerating, which keeps memory flat.
    enumeration_clause_limit: usize = 10_000 in 100..=1_000_000;
    /// The number of failures over which learning is judged.
    learning_trial: u64 = 2000 in 1..=1_000_000, small 10;
    /// Learning pauses in an enumeration that has this many solutions for each failure.
    solutions_per_failure: u64 = 10 in 1..=1_000_000;
    /// A pause in learning lasts this many failures, and twice as many after each further trial that did not pay.
    first_learning_pause: u64 = 40_000 in 1..=10_000_000, small 10;
    /// After this many trials in a row that paid, pauses start short again. A single one is often luck.
    trials_to_reset_pause: u32 = 5 in 1..=100;
    /// Learning pays if backjumps skip one level for this many nogoods.
    nogoods_per_skipped_level: u64 = 10 in 0..=1000;
    /// Nothing else counts for it while an enumeration has a solution in this many failures.
    failures_per_solution: u64 = 100 in 0..=100_000;
    /// Otherwise it pays if nogoods span fewer levels than this, on average.
    short_lbd: u64 = 8 in 0..=100, small 2;
    /// It also pays if nogoods span less than this percentage of the path, and are reused.
    general_lbd_percent: u64 = 75 in 0..=100;
    /// They count as reused if this many take part in a hundred conflicts.
    reuse_percent: u64 = 120 in 0..=10_000;

    /// Easy problems end before any dive: dives wait for this many failures, or else for the work below.
    failures_before_dives: u64 = 1000 in 0..=1_000_000, small 1;
    /// Dives also begin after this much work.
    work_before_dives: u64 = 1_000_000 in 0..=1_000_000_000;
    /// After more solutions in a row than this, each run asks for twice the last gain in the objective.
    solutions_before_leaps: u32 = 2 in 0..=100;
    /// The failures of a run over the whole tree that asks for such a leap.
    leap_failures: u64 = 30 in 1..=10_000, small 2;
    /// A run without a solution divides the next leap by this.
    leap_divisor: u64 = 8 in 2..=1024;
    /// The failures of a dive into a neighbourhood.
    neighbourhood_failures: u64 = 100 in 1..=10_000, small 3;
    /// A neighbourhood that has given a solution is searched again, at first for this percentage of what it could gain.
    first_ambition_percent: u32 = 50 in 0..=100;
    /// The failures of a dive for a core or a bound.
    bound_failures: u64 = 300 in 1..=10_000, small 4;
    /// A rise of the bound counts as a gain if its rate would close the gap in this many times the work so far.
    gap_closing_factor: u32 = 10 in 0..=10_000;
    /// The work of neighbourhoods, as a percentage of the tree's, when they have never helped.
    least_neighbourhood_percent: u32 = 20 in 1..=1000;
    /// The same when they have just helped.
    most_neighbourhood_percent: u32 = 250 in 1..=1000;
    /// The work of cores, as a percentage of the tree's, when they have never helped.
    least_cores_percent: u32 = 6 in 1..=1000;
    /// The same when they have just helped.
    most_cores_percent: u32 = 100 in 1..=1000;
    /// The work of probes of the bound, as a percentage of the tree's, when they have never helped.
    least_bound_percent: u32 = 2 in 1..=1000;
    /// The same when they have just helped.
    most_bound_percent: u32 = 30 in 1..=1000;
    /// The percentage of the variables that a neighbourhood frees at first.
    first_free_percent: u32 = 20 in 1..=99;
    /// A neighbourhood of consecutive variables frees up to this many stretches of them.
    max_free_stretches: usize = 3 in 1..=64;
    /// Neighbourhoods follow up to this many axes of the shown arrays, and as many circuits.
    max_layout_parts: usize = 8 in 0..=64;
    /// The odds of being freed stay above one to this many.
    max_odds_against_freeing: u32 = 1000 in 1..=1_000_000;
    /// They stay below this many to one.
    max_odds_of_freeing: u32 = 50 in 1..=1_000_000;
    /// The odds of being freed are multiplied by this percentage after a neighbourhood is exhausted.
    neighbourhood_growth_percent: u32 = 115 in 100..=1000;
    /// They are divided by this percentage after one that was too hard.
    neighbourhood_shrink_percent: u32 = 120 in 100..=1000;
    /// The percentage of its record that a kind of neighbourhood keeps at each of its dives.
    neighbourhood_memory_percent: u32 = 95 in 0..=100;
    /// The rate of success, as a percentage, that a kind of neighbourhood is credited with before its first dive.
    neighbourhood_prior_percent: u32 = 30 in 1..=100;
    /// A walk may exceed the best cost by this percentage of that cost or, if it is less, of the gap to the bound.
    walk_reach_percent: u32 = 4 in 0..=100, small 50;
    /// The dives of its first excursions. Later ones have more.
    excursion_dives: u64 = 100 in 1..=1_000_000, small 4;
    /// The percentage of its dives that force a change.
    kick_percent: u32 = 40 in 0..=99;
    /// The failures of such a dive.
    kick_failures: u64 = 30 in 1..=10_000, small 3;
    /// Tying new cores to the cost visits every literal and propagator, so it waits for this much work for each.
    core_link_work: u64 = 2 in 0..=1000, small 0;

    /// Threads share each nogood with up to this many atoms.
    max_shared_short_length: usize = 8 in 0..=100;
    /// They also share those with up to this many atoms, if they span few levels.
    max_shared_length: usize = 30 in 0..=1000;
    /// Up to this many levels count as few.
    max_shared_lbd: u32 = 3 in 0..=100;
    /// A search that seldom sees the root drops the nogoods of other threads beyond this many.
    max_waiting_nogoods: usize = 20_000 in 0..=1_000_000;
    /// A search without restarts returns to the root for the nogoods of other threads after this many failures.
    failures_between_imports: u64 = 1000 in 1..=1_000_000, small 3;

    /// The most groups of shards that pieces of the tree are dealt to at once. All shards must agree on this.
    shard_groups: u64 = 4 in 2..=64, small 2;
    /// About how many pieces are dealt. All shards must agree on this.
    shard_pieces: usize = 256 in 2..=1024, small 6;
    /// A tree in which nearly all nodes fail is dealt with fewer pieces, after this many nodes for each wanted piece.
    shard_nodes_per_piece: usize = 32 in 1..=256;
}}

section! { PortfolioTuning {
    /// The budget of a turn of the worker with the largest share.
    turn_work: u64 = 10_000 in 1..=100_000, small 20;
    /// A turn of a tree search has this many nodes. Between turns it reports progress and reads the pool.
    nodes_per_turn: u64 = 16 in 1..=1024;
    /// A thread other than the first reports its progress after this many turns.
    turns_between_reports: usize = 16 in 1..=1024, small 2;
    /// Presolving and lowering a model count as this much work, besides that for each literal.
    start_work: u64 = 10_000 in 0..=100_000, small 0;
    /// They count as this much more for each literal and each constraint.
    start_work_per_literal: u64 = 10 in 0..=1000, small 0;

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

    /// The search that wanders among good solutions starts when it has earned this much work.
    wandering_delay: u64 = 1_500_000 in 0..=1_000_000_000, small 0;
    /// Its share, in percent of the main search's, when it has long found no better solution. 0 turns it off.
    least_wandering_percent: u32 = 10 in 0..=1000, small 100;
    /// Its share when it has just found one.
    most_wandering_percent: u32 = 150 in 0..=1000;
    /// At its start, it counts as having found one after this much work.
    wandering_trial: u64 = 2_000_000 in 1..=1_000_000_000;
    /// With at least so many threads, those after the first also host further workers.
    min_threads_for_guests: usize = 4 in 2..=1000, small 2;
    /// For each thread of the run, such a guest gets this percentage of its usual share.
    guest_percent_per_thread: u32 = 100 in 1..=1000;
    /// And at least this percentage of its host's.
    least_guest_percent_per_thread: u32 = 6 in 0..=100;

    /// A race for one solution that takes the first thread this many failures is probably a refutation.
    failures_before_splitting: u64 = 20_000 in 0..=100_000_000, small 5;
    /// At first a thread's turn has one node, and one more for each so many that it has searched.
    nodes_per_longer_turn: u64 = 16 in 1..=1024;
    /// After giving away its n-th job, a thread searches n nodes, up to this many, before it gives away another.
    max_nodes_between_donations: u64 = 256 in 1..=65_536;
    /// A thread that leaves this many batches of shared nogoods unread loses the later ones.
    max_unread_batches: usize = 4096 in 0..=65_536;
    /// The failures of a search for a direction in which the objective improves without end.
    ray_failures: u64 = 300 in 100..=100_000;
    /// That search follows each of this many first solutions, and then ever fewer.
    first_ray_solutions: u64 = 8 in 1..=1024;
    /// It also follows a solution whose objective has grown by this factor since the last such search.
    ray_growth_factor: u64 = 16 in 2..=1024;
    /// A conflict is first made smaller by runs that may each take this much work.
    conflict_trial_work: u64 = 3_000_000 in 0..=1_000_000_000_000, small 300;
}}
