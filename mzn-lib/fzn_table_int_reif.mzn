% The standard file needs one to five bounded variables that count from 1.

include "lenlex_reified.mzn";

predicate fzn_table_int_reif(array [int] of var int: xs, array [int, int] of int: tuples, var bool: b) =
  lenlex_row_verdict(array1d(xs), array1d(tuples), b);

% The standard file declares this too.
test aux_is_in_table(array [int] of int: e, array [int, int] of int: t) =
  exists (r in index_set_1of2(t)) (array1d(e) = [t[r, c] | c in index_set(e)]);
