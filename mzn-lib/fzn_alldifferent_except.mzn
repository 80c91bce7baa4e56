include "global_cardinality_low_up.mzn";
include "lenlex_integers.mzn";

predicate fzn_alldifferent_except(array [int] of var int: xs, set of int: except) =
  lenlex_all_different(array1d(xs), except);
