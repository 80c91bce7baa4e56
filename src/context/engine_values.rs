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
    /// A global cardinality constraint with more such pairs also gets a sum for the items that its counts need.
    max_small_cardinality_pairs: u64 = 10_000 in 0..=10_000_000;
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
    /// A constant set whose ranges are longer than this, on average, is not listed for the sparse form.
    max_listed_range_length: u128 = 16 in 0..=1024;

    /// A conditional inequality on a bound that is in so many is propagated together with the others on that bound.
    min_shared_precedences: usize = 8 in 1..=1_000_000_000, small 2;
    /// Up to this many literals exclude each other by a clause for each pair.
    max_pairwise_exclusions: usize = 6 in 0..=64, small 2;
    /// The variables of a linear disequality with up to this many terms get equality literals.
    max_encoded_disequality_terms: usize = 3 in 0..=64;
    /// For a variable with up to this many values, membership in a constant set is stated value by value.
    max_listed_size: u64 = 256 in 0..=16_384;
    /// The remainder of a variable with up to this many values is tabulated, since its bounds say little.
    max_tabulated_size: u64 = 256 in 0..=16_384;
    /// The most combinations of values that are tried to make one constraint domain consistent.
    max_tabulated_tuples: u64 = 50_000 in 0..=1_000_000;
    /// A constraint on more variables than this is not tabulated: it has few tuples only if most are fixed.
    max_tabulated_arity: usize = 64 in 0..=1024;
    /// A constant matrix that variables index may become a table if so many of its cells can be picked.
    min_matrix_cells: u64 = 100 in 1..=1_000_000_000, small 4;
    /// It does if a model has so many such cells in all. With fewer, a literal for each makes for a strong relaxation.
    min_total_matrix_cells: u64 = 20_000 in 0..=1_000_000_000, small 0;
    /// Each lookup then has a table of its own, so one pair of indices may have at most so many.
    max_matrix_lookups: usize = 4 in 0..=100;
    /// A table with up to this many cells becomes clauses.
    max_cells_as_clauses: usize = 100 in 0..=100_000, small 12;
    /// With more values than this in a column of a table, on average, bitsets of rows take more memory than clauses.
        max_values_for_bitsets: usize = 1000 in 0..=100_000;
    /// In an `all_different` on fewer items, the stronger propagators find next to nothing that clauses miss.
    min_strengthened_items: usize = 4 in 2..=1024;
    /// In an `all_different`, up to this many items with very wide domains get literals for the order of each pair.
    max_ordered_wide_items: usize = 12 in 0..=256;
    /// An `nvalue` on up to this many items, with too many values to list, gets a literal for each pair of items.
    max_paired_items: usize = 50 in 0..=1024, small 3;
    /// Beyond this many tasks, a literal for the order of each pair costs more than it brings.
    max_ordered_tasks: usize = 200 in 0..=2048, small 3;
    /// The same for the tasks of a `cumulative` that may use nothing, as most of their pairs never meet.
    max_ordered_optional_tasks: usize = 60 in 0..=2048;
    /// Linear constraints on unbounded variables get a simplex tableau if it has at most this many cells.
    max_tableau_cells: usize = 100_000 in 0..=10_000_000;
    /// The lexicographic orders for the permutations of a stabiliser chain have at most this many pairs in all.
    max_chain_pairs: usize = 200_000 in 0..=10_000_000;
    /// Under a lexleader constraint, the candidates for smaller sets are not listed. Propagation leaves few of them,
    /// and its reasons make far better nogoods.
    min_listed_set_size: i64 = 5 in 0..=1_000_000, small 0;

    /// A set with a wider universe is kept as ranges, if the constraints on it allow that.
    max_bit_vector: u128 = 65_536 in 0..=1_048_576;
    /// The same, in a model whose universes have more than `many_elements` elements in all.
    max_bit_vector_among_many: u128 = 256 in 0..=1_048_576;
    /// See `max_bit_vector_among_many`.
    many_elements: u128 = 67_108_864 in 0..=1_073_741_824;
    /// A set is kept as ranges only if it has this many elements for each range of its universe and each constraint
    /// on it. Otherwise its bounds would break into so many ranges that words are faster.
    min_elements_per_range: u128 = 16 in 0..=1024;
    /// Linked sets share one universe if that is at most this many times their own, plus `universe_padding`.
    max_universe_growth: u128 = 4 in 1..=64;
    /// The unused elements that any set may get in a shared universe.
    universe_padding: u128 = 256 in 0..=4096;
    /// In a system of up to this many sets that must all meet, each pair gets a propagator for that.
    max_meeting_sets: usize = 64 in 0..=512;
    /// With more combinations of boxes than this, the partition method of an open constraint takes the relaxed form.
    max_open_combinations: usize = 256 in 0..=4096;
    /// The same for a set constraint that is lifted to length-lex intervals.
    max_lifted_combinations: usize = 16 in 0..=4096;

    /// The visits of nodes that building one decision diagram may take.
    diagram_budget: usize = 200_000 in 0..=2_000_000, small 20_000;
    /// The same for all diagrams of a model.
    total_diagram_budget: usize = 20_000_000 in 0..=200_000_000;
    /// The visits that each diagram is charged for its propagators, however small it is.
    diagram_overhead: usize = 200 in 0..=100_000;
    /// A set with a wider universe keeps no diagram of its domain.
    max_family_levels: usize = 4096 in 0..=32_768;
    /// The most sets in a conjunction of diagrams. Projection takes time exponential in their number.
    max_conjoined_sets: usize = 4 in 0..=8;
    /// Two diagrams are conjoined only if that takes at most this many visits of nodes.
    conjunction_budget: usize = 20_000 in 0..=1_000_000;
    /// With how many others a diagram on several sets is tried.
    conjunction_attempts: usize = 8 in 0..=256;
}}

section! { EngineTuning {
    /// How many learned clauses there may be before the first reduction.
    first_clause_limit: usize = 3000 in 1..=1_000_000, small 8;
    /// How much that limit grows with each reduction.
        clause_limit_step: usize = 150 in 1..=100_000, small 1;
    /// There is also a reduction once the learned clauses have this many literals in all, which keeps memory level.
    max_learned_literals: usize = 5_000_000 in 1..=1_000_000_000, small 60;
    /// Learned clauses on at most this many decision levels (their LBD) are deleted last.
    core_lbd: u32 = 3 in 0..=64;
    /// What is left of the activity of a clause after a conflict, in thousandths.
    clause_decay: u16 = 999 in 500..=1000;
    /// What is left of the activity of a variable after a conflict, in thousandths.
    variable_decay: u16 = 950 in 500..=1000;
    /// How deep the minimisation of a nogood follows reasons.
        max_minimisation_depth: u32 = 30 in 0..=256;
    /// Minimisation skips a propagator's reasons for a while if one with more premises than this has not helped.
    max_cheap_premises: usize = 16 in 0..=1_000_000, small 2;
    /// It skips one more after each such reason, up to this many.
    max_minimisation_pause: u8 = 30 in 0..=250;
    /// The fewest new literals of wide sets between two searches for unused ones.
    retirement_interval: usize = 4000 in 1..=1_000_000, small 4;
    /// The most nodes in the diagrams of all set domains and their earlier versions, at 12 bytes each.
    max_family_nodes: usize = 4_194_304 in 0..=67_108_864;
    /// A propagation with this many more changes than there are literals is abandoned before it exhausts the memory.
    /// The run then claims no proof.
    max_changes_on_level: usize = 10_000_000 in 1_000_000..=100_000_000;

    /// At the root, the queue keeps one order for at least this many runs of propagators.
    min_pass_length: u64 = 1000 in 1..=1_000_000;
    /// How many passes serve the queue latest first, for each one in order of arrival.
    latest_first_passes: u64 = 8 in 1..=64;

    /// After this many changes of bounds, a propagation is searched for a cycle. The number halves with each cycle
    /// that is found, as a model with one tends to have many.
    cycle_patience: u64 = 8192 in 4..=65_536;
    /// That number does not halve below this.
    min_cycle_patience: u64 = 256 in 4..=65_536;
    /// A bound that rose fewer times while it was watched is taken to be outside the cycle.
    min_cycle_rises: u32 = 3 in 1..=16;
    /// The steps of a cycle are guessed in proportion to the observed gains, with up to this for the slowest bound.
    max_slowest_step: u64 = 32 in 0..=256;
    /// One lap of a cycle may evaluate each inequality this many times on average, for each unit of the slowest step.
    lap_evaluations: usize = 8 in 1..=64;
    /// How often a lap is tried, each time without the bounds that fell short.
    lap_attempts: usize = 3 in 1..=16;
}}

section! { PropagatorTuning {
    /// Looking up one change on the trail takes about as long as looking at this many items.
    items_per_change: usize = 2 in 1..=64;
    /// A set operation on up to this many words scans them all. A longer one looks only at those that changed.
    max_scanned_words: usize = 16 in 0..=1024;
    /// From this many words on, the inferences of a cardinality constraint share one stored reason. Conflict analysis
    /// would otherwise go through the whole set for each of them.
    min_words_to_share_reason: usize = 16 in 1..=1024;
    /// How many patterns of memberships from which nothing follows are remembered in a run on ranges.
    max_idle_patterns: usize = 27 in 0..=256;
    /// Distinct sets count their completions only once this many are fixed. Forward checking sees as much before.
    min_fixed_to_count: usize = 2 in 1..=64;
    /// They count completions only in a run in which at most this many sets have changed.
    max_counted_sets: usize = 4 in 0..=64;
    /// A task crosses a segment of a resource profile in steps of its own length, unless that takes more than this.
    max_time_table_steps: i64 = 4 in 0..=64;
    /// The most cells that one simplex tableau may update.
    tableau_budget: i64 = 2_000_000 in 0..=10_000_000;

    /// How often a propagator on length-lex bounds runs at one node. Their fixpoint can take exponentially many runs.
    interval_runs_per_node: u32 = 16 in 1..=1024;
    /// The same for the projection of a decision diagram.
    diagram_runs_per_node: u32 = 32 in 1..=1024;
    /// The nodes that one run of a propagator on decision diagrams may visit.
    diagram_run_budget: usize = 400_000 in 1..=4_000_000, small 40_000;

    /// The steps that a large redundant propagator may take below the root before any failure: a few milliseconds.
    first_work_limit: u64 = 1_000_000 in 0..=1_000_000_000;
    /// How much each failure adds to that.
    work_per_failure: u64 = 100_000 in 0..=100_000_000;

    /// With up to this many tasks that can move, the energy of a window counts those that may start before it.
    max_shifted_tasks: usize = 30 in 0..=100_000;
    /// The credit with which a propagator that backs off starts, and the most that it can have. A run costs 1.
    backoff_credit: u32 = 200 in 0..=1_000_000;
    /// What it earns by a run that prunes.
    backoff_pruning_reward: u32 = 3 in 0..=1000;
    /// What it earns by a run that fails.
    backoff_failure_reward: u32 = 30 in 0..=1000;
    /// Without credit, the pause between its runs grows up to this many wake-ups.
    max_backoff_pause: u32 = 256 in 0..=65_536;

    /// What a lifted set constraint pays for each combination of boxes that it tries. A wake-up earns 1.
    lifted_combination_cost: i64 = 64 in 0..=4096;
    /// What it starts with, and what it earns by failing or by removing a value.
    lifted_reward: i64 = 1280 in 0..=1_000_000;
    /// The most credit that it can have.
    max_lifted_credit: i64 = 12_800 in 0..=10_000_000;

    /// The nodes that each run adds to the credit of the nested search in a set system.
    nested_income: i64 = 20 in 0..=1_000_000;
    /// The same if the user chose a domain for the sets.
    thorough_nested_income: i64 = 100_000 in 0..=1_000_000;
    /// The most credit that the nested search can have.
    max_nested_credit: i64 = 1_000_000 in 0..=100_000_000;
    /// The credit that it starts with. The rest of a full credit comes in instalments, so that an easy problem ends
    /// before it is spent.
    first_nested_credit: i64 = 30_000 in 0..=100_000_000;
    /// The instalment of each run.
    nested_instalment: i64 = 500 in 0..=1_000_000;
    /// What a pruned element adds to the credit.
    nested_element_reward: i64 = 100 in 0..=1_000_000;
    /// What a refuted group of disjoint sets adds to the credit.
    nested_group_reward: i64 = 2000 in 0..=1_000_000;
    /// The most that one nested search may take from the credit.
    max_nested_query: i64 = 20_000 in 0..=100_000_000;
    /// The nodes for the element that search is likely to branch on next. They shrink whenever they run out.
    first_front_budget: i64 = 134_217_728 in 0..=1_073_741_824;
    /// They do not shrink below this.
    min_front_budget: i64 = 1000 in 0..=1_000_000;
    /// A group of disjoint sets is not checked while one of them has more candidates than this.
    max_packing_candidates: usize = 200 in 0..=100_000;

    /// The steps, of some nanoseconds each, that optional lex-leader checks start with: enough for a small problem.
    first_leader_credit: u64 = 1_000_000 in 0..=1_000_000_000;
    /// What they earn for each node of the search, which itself takes microseconds.
    leader_income: u64 = 40 in 0..=100_000;
    /// What they earn for each branch that they cut, besides a refund. It stands for the subtree that was saved.
    leader_reward: u64 = 20_000 in 0..=10_000_000;
    /// The most credit that they can have, so that success long ago does not pay for fruitless checks now.
    max_leader_credit: u64 = 8_000_000 in 0..=1_000_000_000;
    /// Multiplies those four where the model asks for complete symmetry breaking.
    thorough_leader_scale: u64 = 200 in 1..=1000;
    /// A check that could take fewer steps than this for each entry is skipped: it would hardly get past reading them.
    min_leader_steps_per_entry: u64 = 8 in 0..=1024;
    /// The automorphisms that one check keeps for pruning. More would cost more to consult than they save.
    max_automorphisms: usize = 128 in 0..=4096;
    /// The most words that the checks of a lexleader constraint keep of their search tree.
    max_record_words: usize = 2_000_000 in 0..=100_000_000;
    /// They do not keep the tree of rows that have more automorphisms than this, as pruning by those saves more.
    max_recorded_automorphisms: usize = 32 in 0..=100_000;
    /// Each time that they give it up, twice as many checks of as many rows go without it, up to this many.
    max_record_pause: u32 = 256 in 0..=1_000_000;
    /// The last entries of a leader under a group are checked for all their values at once if this many are open.
    min_open_tail: usize = 4 in 1..=9, small 2;
    /// That is given up after this many steps.
    max_tail_steps: i64 = 1_000_000 in 0..=1_000_000_000;
    /// Listing the candidates for a row of a lexleader constraint is given up after this many steps of some nanoseconds.
    max_listing_steps: u64 = 4_000_000 in 0..=10_000_000;
    /// Or at this many candidates.
    max_row_candidates: usize = 20_000 in 0..=100_000;
    /// A row is no longer listed once it has had more candidates than this for each that search came to.
    candidates_per_row: u64 = 16 in 0..=1_000_000;
    /// This many candidates do not count for that.
    free_row_candidates: u64 = 100_000 in 0..=1_000_000_000;
    /// The automaton for the least image of a column is rebuilt once it has this many moves, which bounds its memory.
    max_column_moves: usize = 1_048_576 in 0..=16_777_216;
}}
