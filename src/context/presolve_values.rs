//! The tuning values of presolve.

use super::tuning::section;

section! { PresolveTuning {
    // Cliques and cycles of orders.

    /// A clique of `!=` on fewer variables gains nothing from becoming `all_different`.
    min_all_different_clique: usize = 5 in 3..=1000, small 3;
    /// A clique of binary clauses on fewer literals gains nothing from becoming at-most-one.
    min_at_most_one_clique: usize = 8 in 3..=1000, small 3;
    /// The adjacency tests that the search for those cliques may make for each edge.
    clique_steps_per_edge: usize = 40 in 0..=10_000;
    /// Fewer tasks that keep apart pair by pair are not worth edge finding.
    min_machine_tasks: usize = 5 in 3..=1000, small 3;
    /// Limits at fewer times, or on fewer tasks, gain nothing from becoming `cumulative`.
    min_resource_rows: usize = 8 in 1..=1_000_000, small 3;
    /// See `min_resource_rows`.
    min_resource_tasks: usize = 4 in 1..=1_000_000, small 2;
    /// Each period of lower capacity becomes a fixed task. There may be so many for each task of the model.
    max_shortfalls_per_task: usize = 4 in 0..=1000;
    /// The steps that sorting those limits by resource may take for each of their terms.
    resource_steps_per_term: usize = 200 in 0..=100_000;
    /// Fewer rectangles that keep apart pair by pair gain nothing from becoming `diffn`.
    min_rectangles: usize = 5 in 3..=1_000_000, small 3;
    /// Two tasks that may share more machines than this are not followed to each.
    max_machine_choices: u64 = 32 in 0..=1000;
    /// The search for cycles of orders starts no further round once it has looked at this many arcs.
    order_cycle_steps: usize = 3_000_000 in 0..=1_000_000_000;

    // The recognition of set systems.

    /// A conjunction of more memberships than this is not recognised.
    max_conjoined_memberships: usize = 32 in 1..=64;
    /// How many pairs of a set and a subset may be looked at to see that every subset is constrained.
    subset_steps: usize = 100_000 in 0..=100_000_000;
    /// How many more such pairs each term of a stated sum pays for.
    subset_steps_per_term: usize = 16 in 0..=1024;
    /// How many pairs of members the model's own systems may be split into. Systems beyond that stay as they are.
    max_expanded_pairs: usize = 500_000 in 0..=100_000_000;
    /// How many pairs of sets may be looked at to find systems.
    system_steps: usize = 100_000 in 0..=100_000_000;
    /// How many more pairs each limited overlap pays for. One large system takes three.
    system_steps_per_edge: usize = 16 in 0..=1024;
    /// The widest overlap for which chains of sets around a common core are sought.
    max_core_size: usize = 64 in 0..=4096;
    /// Sets that hold each element at most this often, on average, are easy to place.
    max_loose_degree: i64 = 2 in 0..=64;
    /// With more subsets than this, branching on the least covered one is too slow, since it looks at them all.
    max_covered_subsets: i64 = 5000 in 0..=100_000;

    // Counting in set systems.

    /// A system on more elements is not counted. The end of the range keeps the recursion shallow.
    max_counted_elements: i64 = 1024 in 0..=1024;
    /// A system with more members is not counted. The end of the range keeps the sums within 64 bits.
    max_counted_members: usize = 65_536 in 0..=65_536;
    /// How many pairs of a member and an element may be counted, in all systems together.
    max_counted_memberships: usize = 1_048_576 in 0..=100_000_000;
    /// The most elements whose dual sets may form a system.
    max_dual_system: usize = 512 in 0..=1024;
    /// How many systems may get dual sets. Each costs a pass over the constraints.
    max_duals: usize = 64 in 0..=4096;
    /// The steps of all searches that try to lower a bound on the number of sets.
    refutation_steps: i64 = 6_000_000 in 0..=100_000_000;
    /// The steps of one such search.
    refutation_steps_per_search: i64 = 2_500_000 in 0..=10_000_000;
    /// The same where sets share at most one element, since the formulas then seldom leave anything to refute.
    refutation_steps_per_packing: i64 = 200_000 in 0..=10_000_000;
    /// More candidate sets than this leave such a search too few nodes to refute anything.
    max_refutation_candidates: i64 = 10_000 in 0..=1_000_000;

    // Symmetry.

    /// Symmetry is not sought in a model whose graph has more edges.
    max_symmetry_edges: usize = 300_000 in 0..=10_000_000;
    /// Variables that have more values than this between them keep those values in place.
    max_permuted_values: u64 = 1024 in 0..=16_384;
    /// How many edges the search for generators may visit. The shipped number takes some tens of milliseconds.
    symmetry_steps: u64 = 4_000_000 in 0..=1_000_000_000;
    /// How many partners a vertex is tried with before that search gives up on an image.
    max_symmetry_partners: usize = 8 in 1..=1024;
    /// After this many attempts to leave the modeller's orders out of the graph, they all stay in.
    max_symmetry_attempts: usize = 2 in 1..=16;
    /// A lex-leader comparison is cut off after this many pairs, since later ones hardly ever decide it.
    max_compared_pairs: usize = 256 in 1..=100_000;
    /// No further comparison is added once all of them have this many pairs.
    max_total_compared_pairs: usize = 100_000 in 0..=10_000_000;
    /// On more points than this, the stabiliser chain for complete breaking takes too long to build and to search.
    max_group_points: usize = 1000 in 0..=10_000;
    /// Equalities are made transitive if that takes at most this many clauses, as it does for all pairs of 60 variables.
        max_equality_paths: usize = 110_000 in 0..=10_000_000;

    // The counts and loads of single values.

    /// They are gathered into a global constraint if at least so many values have one.
    min_loads: usize = 3 in 2..=1_000_000, small 2;
    /// And if they are of at least so many items.
    min_load_items: usize = 6 in 2..=1_000_000, small 2;
    /// And if there are at most this many pairs of an item and a value for each term that the model states.
    max_load_pairs_per_term: usize = 8 in 1..=1000;
    /// A sum with more other terms than this is not read as a limit on a load.
    max_terms_beside_load: usize = 3 in 0..=100;
    /// Matching the loads with each other may look at this many items for each of their terms.
        load_steps_per_term: usize = 30 in 1..=10_000;

    // Sums along a sequence.

    /// Such a sum becomes the length of a circuit if the sequence has at least so many variables.
    min_tour_stops: usize = 6 in 3..=1_000_000, small 3;
    /// And at most so many. Reading it takes their cube in steps.
    max_tour_stops: usize = 150 in 3..=1000;
    /// A sequence may fall into stretches, but no more than one further for each so many variables.
    min_stops_per_joint: usize = 4 in 1..=1000, small 1;
    /// To find the order of a group, the next vertex to fix is chosen among so many.
    sampled_vertices: usize = 128 in 0..=100_000;
    /// They are taken from at most so many cells.
    sampled_cells: usize = 6 in 0..=1000;
    /// The rows of a lexleader constraint are not listed if their entries have more values than this.
    max_row_values: u128 = 16 in 0..=64;
    /// A function of the entries of such rows is tabulated for up to this many combinations of their values.
    max_entry_table: usize = 256 in 0..=4096;
    /// How many values may be tried for all of those tables.
    row_sum_steps: u64 = 5_000_000 in 0..=1_000_000_000;
    /// How many terms are read for the sums on those rows.
    max_row_terms: usize = 300_000 in 0..=10_000_000;

    // Dominance. A unit of the search's work takes about four times as long as a unit of generation's.

    /// An integer with more values is no decision.
    max_decision_values: u64 = 128 in 2..=256;
    /// The memberships of a set with a wider universe are no decisions.
    max_decision_elements: u64 = 4096 in 0..=16_384;
    /// A network of more words than this is abandoned.
    max_network_size: usize = 4_000_000 in 0..=100_000_000;
    /// A function of two terms is tabulated up to this many pairs of values.
    max_tabulated_pairs: i64 = 4096 in 0..=65_536;
    /// A term with more values than this is taken to have all values in its range.
    max_listed_values: u64 = 128 in 2..=1024;
    /// The work that is charged for reading one constraint into the network.
    reading_work: u64 = 40 in 0..=10_000;
    /// From this length on, a first pass finds only the mutations that move two decisions.
    exchanges_first_from: usize = 4 in 3..=9;
    /// With no more repairs than this for one goal, it is not worth counting those of another.
    few_repairs: usize = 8 in 0..=1024;
    /// The most nogoods of one length that are remembered.
    max_found_nogoods: usize = 2_000_000 in 1..=100_000_000;
    /// The most nogoods that the search gets in all.
    max_posted_nogoods: usize = 200_000 in 1..=10_000_000;
    /// The most nogoods of an unfinished length that the search gets in one turn.
    max_early_nogoods: usize = 2000 in 0..=1_000_000, small 4;
    /// How many nodes of the search are sampled between two turns. Each is a bit of a word.
    dominance_samples: u64 = 64 in 1..=64, small 2;
    /// The failures between the first turns of generation.
    dominance_period: u64 = 256 in 1..=1_000_000, small 2;
    /// The work that generation may do before the search has paid for any.
    dominance_advance: u64 = 0 in 0..=1_000_000, small 4000;
    /// Generation gets one unit of work for so many of the search's, until it has had `dominance_early_limit`.
    dominance_early_price: u64 = 16 in 1..=10_000;
    /// The work that generation can get at the early price.
    dominance_early_limit: u64 = 1_000_000 in 0..=1_000_000_000;
    /// Generation also gets one unit for so many of the search's, until it has had `dominance_late_limit`.
    dominance_late_price: u64 = 48 in 1..=10_000;
    /// The work that generation can get at the late price.
    dominance_late_limit: u64 = 50_000_000 in 0..=1_000_000_000;
    /// Nogoods that cut a part of the samples earn this many times that part of the search's work.
    dominance_reward: u64 = 8 in 0..=64;
}}

section! { SimplifyTuning {
    // The general presolve. The size of a model is the number of its constraints and of the mentions of variables in
    // them, and a step is about one look at one term.

    /// A bit for each pass that may run, in the order of `Pass`.
    passes: u32 = 32_767 in 0..=32_767;
    /// A larger model gets only half reification, since its occurrence lists would take too much memory.
    max_size: u64 = 20_000_000 in 0..=1_000_000_000;
    /// A smaller model gets the costlier passes only if the cheapest find something.
    min_size_for_all_passes: u64 = 20_000 in 0..=1_000_000_000, small 0;
    /// The steps that all passes together may take on any model.
    base_steps: u64 = 20_000 in 0..=10_000_000;
    /// How many more steps each unit of size pays for.
    steps_per_term: u64 = 30 in 0..=10_000;
    /// How often the passes over the whole model are repeated while they find something.
    max_rounds: usize = 4 in 0..=1000;
    /// A pass counts as having found something if it makes more than one change for so many units of size.
    size_per_change: u64 = 500 in 1..=1_000_000_000;
    /// After this many waves of the worklist, only fixed and merged variables wake their constraints.
    max_bound_waves: usize = 16 in 0..=10_000;
    /// The steps that each unit of size pays for in the search for dominated rows.
    dominated_row_steps_per_term: u64 = 2 in 0..=1000, small 20;
    /// How many constraints are looked at to find one that dominates a row.
    max_dominating_rows: usize = 16 in 0..=10_000;
    /// Clauses are added between the reified rows on one sum only if there are at most this many.
    max_paired_rows: usize = 4 in 0..=64;
    /// A merged variable takes over the domain of its root only if that has at most this many ranges.
    max_copied_ranges: usize = 64 in 0..=10_000, small 2;
    /// The steps that probing may take before it has found anything, as a percentage of the size.
    probing_percent: u64 = 50 in 0..=1_000_000, small 5000;
    /// The most steps of that kind.
    max_probing_advance: u64 = 200_000 in 0..=1_000_000_000;
    /// The further steps that probing earns with each bound or equivalence.
    probing_reward: u64 = 300 in 0..=1_000_000;
    /// The consequences of one value are followed for this many steps.
    steps_per_probe: u64 = 500 in 0..=1_000_000;
    /// A clause subsumes nothing if each of its variables is in more clauses than this.
    max_subsumption_candidates: usize = 100 in 0..=100_000;
    /// A Boolean is not eliminated if that takes more resolutions than this.
    max_resolved_pairs: usize = 64 in 0..=100_000;
}}
