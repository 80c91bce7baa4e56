% The standard file refuses to reify this.

include "lenlex_precedence.mzn";

predicate fzn_value_precede_int_reif(int: before, int: after, array [int] of var int: xs, var bool: b) =
  b <-> lenlex_occurs_first(before, after, xs);
