//! The tuning values of the recognition of designs, and of the methods that solve them.

use super::tuning::section;

section! { IncidenceTuning {
    /// Reading a model into normal form may write this many terms, besides those for each constraint.
    reading_terms: i64 = 1_200_000 in 0..=1_000_000_000;
    /// It may write this many more for each constraint.
    reading_terms_per_constraint: i64 = 100 in 0..=100_000;
    /// The most terms in a product of two polynomials, constants included.
    product_terms: usize = 1024 in 4..=1_000_000;
    /// An integer with more values is not split into a literal for each.
    values: usize = 256 in 2..=65_536;
    /// A set with a larger universe is not split into a literal for each element.
    elements: usize = 4096 in 1..=1_000_000;
    /// The most integers that may stand for one set.
    tuple_length: usize = 16 in 0..=32;
    /// How many families of alike limits are tried as the rule of a design. 0 turns recognition off.
    families: usize = 3 in 0..=100;
    /// The most entries in an incidence matrix.
    entries: usize = 250_000 in 0..=10_000_000;
    /// A model is not lifted if more of its constraints than this would stay.
    most_kept_percent: usize = 80 in 0..=100, small 100;
    /// The most swaps that bring a matrix into the modeller's order, for each pair of its rows and columns.
    swaps_per_line_pair: usize = 5 in 0..=1000;
}}

section! { DesignTuning {
    /// The work of a search for the variables that do not follow from the matrix.
    completion_work: u64 = 2_000_000 in 0..=1_000_000_000;
    /// Search on the design alone gets this many times the work of the main search, if the model asks for little else.
    ladder_share: u32 = 8 in 1..=1000;
    /// It gives up where a set model would need this many more tests of a subset than the model has constraints.
    extra_subset_tests: i64 = 100_000 in 0..=100_000_000;
    /// A worker that must first read the whole model starts when it has earned this much work for each constraint.
    start_cost_per_constraint: u32 = 10 in 0..=1000, small 0;

    /// A hunt starts when it has earned this much work.
    hunting_delay: u32 = 10_000 in 0..=1_000_000_000, small 0;
    /// Where groups can be tried and there is no objective, the tree search goes first for about this much work.
    proof_work: u64 = 50_000_000 in 0..=1_000_000_000_000, small 0;
    /// Where only annealing can help it, it goes first for this much.
    short_proof_work: u64 = 2_000_000 in 0..=1_000_000_000_000, small 0;
    /// It goes first again when a hunt has done so much work without a solution.
    patience: u64 = 200_000_000 in 0..=1_000_000_000_000;
    /// The share of annealing while the tree search goes first, in percent of that one's.
    least_annealing_percent: u32 = 3 in 1..=1000, small 100;
    /// Its share otherwise, unless all counts are exact, which local search seldom achieves.
    annealing_percent: u32 = 100 in 1..=1000;
    /// The share of search under groups while the tree search goes first.
    least_groups_percent: u32 = 12 in 1..=1000, small 100;
    /// Its share otherwise.
    groups_percent: u32 = 300 in 1..=1000;
    /// A hunt gives up when the model's other constraints have rejected this many of its matrices.
    rejections: u32 = 3 in 0..=1000;

    /// Annealing counts the blocks on each subset, and declines a design with more subsets than this.
    annealed_subsets: i64 = 4_000_000 in 0..=100_000_000;
    /// So many updates of a count take as long as one unit of a tree search's work.
    annealing_steps_per_work: u64 = 10 in 1..=1000;
    /// The moves of the first cooling, for each entry of the matrix.
    first_cooling_moves_per_entry: u64 = 100 in 1..=1_000_000;
    /// The temperature at the start of a cooling, in percent of the least step in energy.
    hottest_percent: u32 = 50 in 1..=1000;
    /// The temperature at its end.
    coldest_percent: u32 = 12 in 1..=1000;
}}

section! { GroupTuning {
    /// The most elements in a group.
    largest_order: usize = 600 in 2..=5000;
    /// No more of its subgroups are listed than about this many.
    subgroups: usize = 3000 in 1..=10_000;
    /// The chance that a cycle of the group is as long as it can be, and then as long as it still can be.
    long_cycle_percent: u32 = 45 in 1..=100;
    /// The same for each orbit of points or rounds.
    long_orbit_percent: u32 = 65 in 1..=100;
    /// The search ends when so many draws in a row gave no new group, and none is waiting.
    idle_draws: u32 = 2000 in 0..=100_000, small 50;

    /// The most subsets whose orbits are listed.
    subsets: i64 = 1_000_000 in 0..=10_000_000;
    /// The most rows in a Kramer–Mesner system.
    rows: usize = 1024 in 1..=60_000;
    /// With more columns than this, some base blocks are chosen at random first.
    columns: usize = 300_000 in 1..=10_000_000;

    /// How many budgets there are.
    levels: usize = 5 in 1..=6;
    /// The steps of the first.
    first_steps: u64 = 2_000_000 in 1000..=10_000_000, small 20_000;
    /// Each is so many times the one before.
    steps_growth: u64 = 5 in 1..=8;
    /// So many steps take as long as one unit of a tree search's work.
    steps_per_work: u64 = 400 in 1..=1000;
    /// The steps for relabelling a matrix to agree with the entries that the model has fixed.
    alignment_steps: u64 = 20_000_000 in 0..=100_000_000;

    /// A local search among the columns is hopeless after so many moves for each of them.
    moves_per_column: u64 = 50 in 1..=100_000;
    /// A column that it drops stays out for up to so many moves.
    longest_tabu: u64 = 10 in 1..=1000;
    /// One in so many moves of a packing is random.
    moves_per_kick: u32 = 200 in 1..=1_000_000;

    /// Search under a model's own symmetry starts when it has earned this much work.
    restriction_delay: u32 = 100_000 in 0..=1_000_000_000, small 5000;
    /// Its share, in percent of the tree search's, where any solution will do.
    satisfying_percent: u32 = 20 in 1..=1000, small 100;
    /// Its share where there is an objective.
    optimising_percent: u32 = 4 in 1..=1000, small 100;
    /// Without an objective it looks for symmetry this many times as long as presolve does, as it needs the whole group.
    detection_factor: u64 = 10 in 1..=100;
    /// It declines a model whose generators have more entries than this between them.
    generator_entries: usize = 2_000_000 in 0..=100_000_000;
    /// The most symmetries that are applied to bring a solution into the modeller's order.
    sorting_steps: usize = 1_000_000 in 0..=1_000_000_000;
    /// How many random elements are tried as factors of each generator.
    sampling_tries: usize = 40 in 0..=1000;
    /// Groups with the same cycles are mostly alike, so only this many of them are tried.
    groups_per_cycle_type: u32 = 2 in 1..=100;
    /// The work of the first search under a group.
    restriction_work: u64 = 50_000 in 1..=1_000_000_000, small 1000;
    /// One in so many attempts goes back to a group that is still open.
    attempts_per_return: u32 = 3 in 1..=1000;
    /// After so many attempts without a solution its share falls, or it ends if no group is open.
    fruitless_attempts: u32 = 100 in 1..=100_000, small 10;
}}

section! { CensusTuning {
    /// The most items that all possible blocks may cover between them. 0 turns the census off.
    max_entries: usize = 12_000_000 in 0..=1_000_000_000;
    /// More points are marked until there are so many seeds for each shard.
    wanted_seeds: usize = 64 in 1..=1_000_000;
    /// The steps of the first attempt at the seeds for one more mark.
    first_seed_steps: u64 = 3_000_000 in 1..=100_000_000, small 2000;
    /// No attempt has so many steps, for each shard.
    most_seed_steps: u64 = 200_000_000 in 0..=1_000_000_000;
    /// If the classes must be shown in order, or the model has other constraints, tree search takes over after so many
    /// steps.
    trial_steps: u64 = 500_000_000 in 0..=1_000_000_000_000;
    /// Schedules that must be in order are shown by the least members of their classes, for so many steps in all.
    least_member_steps: u64 = 500_000_000 in 0..=1_000_000_000_000;
    /// The search for such a member gives up if it must hold more ties than this.
    max_ties: usize = 400_000 in 1..=100_000_000;
}}
