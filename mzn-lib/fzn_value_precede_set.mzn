include "lenlex_precedence.mzn";

predicate fzn_value_precede_set(int: before, int: after, array [int] of var set of int: xs) =
  lenlex_value_precede_chain_set([before, after], array1d(xs));
