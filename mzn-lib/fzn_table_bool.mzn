include "lenlex_integers.mzn";

predicate fzn_table_bool(array [int] of var bool: xs, array [int, int] of bool: tuples) =
  if length(xs) = 0 then true else lenlex_table(lenlex_zero_one(xs), [bool2int(flag) | flag in array1d(tuples)]) endif;
