% The standard file refuses to reify this.

include "lenlex_precedence.mzn";

predicate fzn_value_precede_set_reif(int: before, int: after, array [int] of var set of int: xs, var bool: b) =
  b <-> lenlex_comes_first(before, after, xs);
