include "lenlex_integers.mzn";

predicate fzn_minimum_arg_bool(array [int] of var bool: xs, var int: idx) =
  lenlex_arg_min(lenlex_zero_one(xs), lenlex_first(index_set(xs)), idx);

% MiniZinc 2.6.4 calls the above in any context, and has no file for its reified form.
predicate fzn_minimum_arg_bool_reif(array [int] of var bool: xs, var int: idx, var bool: b) =
  if length(xs) = 0 then not b else
    let { var index_set(xs): place; } in fzn_minimum_arg_bool(xs, place) /\ b = (place = idx)
  endif;
