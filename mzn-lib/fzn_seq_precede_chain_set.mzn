predicate lenlex_seq_precede_chain_set(array [int] of var set of int: sets);
predicate lenlex_seq_precede_chain_set_reif(array [int] of var set of int: sets, var bool: holds) =
  holds <-> forall (i in index_set(sets), e in ub(sets[i]) where e > 1) (
    e in sets[i] -> exists (j in index_set(sets) where j < i) (e - 1 in sets[j])
  );

% The standard decomposition rejects empty sets, the first excepted if an element below 1 is possible.
% This does too, so that a model has the same solutions as on other solvers and passes their checkers.
predicate fzn_seq_precede_chain_set(array [int] of var set of int: xs) =
  let {
    array [int] of var set of int: sets = array1d(xs);
    bool: may_start_empty = exists (s in sets, e in ub(s)) (e < 1);
  } in lenlex_seq_precede_chain_set(sets) /\ forall (i in 1 + may_start_empty..length(sets)) (sets[i] != {});
