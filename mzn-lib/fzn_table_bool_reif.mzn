% The standard file refuses to reify this.

include "lenlex_reified.mzn";

predicate fzn_table_bool_reif(array [int] of var bool: xs, array [int, int] of bool: tuples, var bool: b) =
  lenlex_row_verdict(lenlex_zero_one(xs), [bool2int(flag) | flag in array1d(tuples)], b);
