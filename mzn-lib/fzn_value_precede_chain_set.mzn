include "lenlex_precedence.mzn";
include "value_precede.mzn";

predicate fzn_value_precede_chain_set(array [int] of int: order, array [int] of var set of int: xs) =
  lenlex_value_precede_chain_set(array1d(order), array1d(xs));
