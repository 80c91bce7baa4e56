% The standard file refuses to reify this.

include "lenlex_precedence.mzn";

predicate fzn_value_precede_chain_int_reif(array [int] of int: order, array [int] of var int: xs, var bool: b) =
  b <-> forall (i in index_set(order) where i + 1 in index_set(order)) (
    lenlex_occurs_first(order[i], order[i + 1], xs)
  );
