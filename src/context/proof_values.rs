//! The tuning values of the search that writes proofs.

use super::tuning::section;

section! { ProofTuning {
    /// Steps are kept in memory up to this many bytes, and then written to a scratch file.
    block_bytes: usize = 8_000_000 in 1..=1_000_000_000, small 200;
    /// The conflicts of a plain search, before any design or symmetry is sought.
    opening_conflicts: u64 = 100 in 0..=1_000_000, small 0;
    /// The conflicts in a turn of the search on the whole formula.
    turn_conflicts: u64 = 1000 in 1..=1_000_000, small 50;
    /// A turn of the search on a design alone is this many times as long.
    design_share: u64 = 20 in 1..=1000;
    /// The conflicts that may go into deriving one limit of a design from the formula.
    lemma_conflicts: u64 = 5000 in 10..=10_000_000;
    /// A design is left alone if its rule has more terms than this.
    max_products: usize = 300_000 in 0..=100_000_000;
    /// A counting argument may take this many steps if it only narrows a size.
    max_narrowing_steps: u64 = 100_000 in 0..=1_000_000_000;
    /// A counting argument may take this many steps if it ends the proof.
    max_refuting_steps: u64 = 20_000_000 in 0..=1_000_000_000;
    /// This part of a design's lines is filled in order, before activity chooses.
    ordered_percent: usize = 55 in 0..=100;
    /// Up to this part of them is tested for being the greatest of its class.
    tested_percent: usize = 75 in 0..=100;
    /// One such test gives up after this many partial reorderings.
    reordering_nodes: u64 = 20_000 in 0..=1_000_000_000;
    /// At most this many symmetries of the formula are broken.
    max_symmetries: usize = 300 in 0..=100_000;
    /// They are broken on this many variables at the most. The weights in the proof have as many bits.
    max_ordered_variables: usize = 1000 in 1..=100_000;
    /// Learned clauses are thinned out after this many conflicts, and then ever more seldom.
    first_reduction: u64 = 2000 in 1..=1_000_000, small 100;
    /// A clause that spans up to this many levels is never dropped.
    kept_glue: u32 = 3 in 0..=100, small 1;
    /// The unit of the Luby sequence of restarts, in conflicts.
    restart_unit: u64 = 100 in 1..=1_000_000, small 10;
    /// The part of a variable's activity that outlasts a conflict, in thousandths.
    variable_decay: u32 = 950 in 500..=999;
    /// The steps of the simplex method in one search for a sum of counting rows.
    sum_steps: u64 = 500_000_000 in 0..=100_000_000_000;
    /// The steps of the simplex method that the search on the whole formula starts with.
    first_simplex_steps: u64 = 30_000_000 in 0..=100_000_000_000;
    /// The steps that each node earns it.
    simplex_steps_per_node: u64 = 100 in 0..=100_000_000;
    /// The steps that each node that it refutes earns it.
    simplex_steps_per_refutation: u64 = 30_000 in 0..=1_000_000_000;
}}
