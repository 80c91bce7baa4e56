include "alldifferent.mzn";
include "lenlex_integers.mzn";

predicate fzn_subcircuit(array [int] of var int: xs) =
  lenlex_subcircuit(array1d(xs), lenlex_first(index_set(xs)));
