include "lenlex_precedence.mzn";

predicate fzn_value_precede_int(int: before, int: after, array [int] of var int: xs) =
  lenlex_value_precede_chain([before, after], xs);
