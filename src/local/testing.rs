//! Checks of the network and the moves of one model, for the tests that generate models.

use fastrand::Rng;

use super::LocalSearch;
use super::moves::Origin;
use crate::context::Context;
use crate::model::{Assignment, Model};

/// Makes `count` moves of all kinds, and keeps half of them. After each, the incremental values and violations must be
/// those computed afresh, and no violation must mean a solution. Returns how many moves were made and how many
/// solutions met, or `None` if the model is declined.
pub fn check_moves(model: &Model, context: &Context, seed: u64, count: usize) -> Option<[usize; 2]> {
    let LocalSearch { mut walk, translation, .. } =
        LocalSearch::build(model, context, seed, context.tuning.local.max_size, false).ok()?;
    let (kinds, mut random) = (walk.kinds(&[Origin::Blind, Origin::Arc, Origin::Aimed]), Rng::with_seed(seed));
    let (is_live, [mut moves, mut solutions]) = (walk.state.network.live_nodes(), [0; 2]);
    let penalty = |walk: &super::Walk| walk.state.network.violations.iter().map(|&id| walk.state.penalty_of(id)).sum();
    for _ in 0..count {
        let (before, culprit): (f64, _) = (penalty(&walk), random.choice(walk.state.violated()).copied());
        if walk.attempt(kinds[random.usize(..kinds.len())], culprit, f64::INFINITY).is_some() {
            let after: f64 = penalty(&walk);
            assert!(
                (after - before - walk.state.penalty_change).abs() <= 1e-9 * after.max(before).max(1.0) || before > 1e9
            );
            if random.bool() {
                walk.keep()
            } else {
                walk.state.undo()
            }
            moves += 1;
        }
        let (network, decisions) = (&walk.state.network, Vec::from_iter(walk.decisions()));
        let fresh = network.evaluate(&decisions);
        for (id, node) in network.nodes.iter().enumerate() {
            assert!((node.least..=node.most).contains(&fresh[id]), "{:?} leaves its bounds", node.operation);
            assert!(!is_live[id] || walk.state.values[id] == fresh[id], "{:?} is out of date", node.operation);
        }
        let mut violated = walk.state.violated().to_vec();
        violated.sort_unstable();
        assert!(violated.iter().eq(network.violations.iter().filter(|&&id| fresh[id as usize] > 0)));
        if violated.is_empty() {
            assert_eq!(model.check(&translation.assignment(network, &decisions)), Ok(()));
            solutions += 1;
        }
    }
    Some([moves, solutions])
}

/// Whether search can stand at `solution`, and finds no violation there. An error says why the model is declined.
pub fn reaches(model: &Model, context: &Context, solution: &Assignment) -> Result<bool, &'static str> {
    let LocalSearch { mut walk, translation, .. } =
        LocalSearch::build(model, context, 0, context.tuning.local.max_size, false)?;
    let Some(decisions) = translation.decisions(&walk.state.network, solution) else { return Ok(false) };
    walk.go_to(&decisions);
    Ok(walk.solution_cost().is_some() && translation.assignment(&walk.state.network, &decisions) == *solution)
}
