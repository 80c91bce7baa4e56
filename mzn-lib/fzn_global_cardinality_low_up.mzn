include "count_fn.mzn";
include "lenlex_integers.mzn";

predicate fzn_global_cardinality_low_up(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: lower_bound, array [int] of int: upper_bound
) =
  lenlex_global_cardinality_low_up(array1d(xs), array1d(cover), array1d(lower_bound), array1d(upper_bound));
