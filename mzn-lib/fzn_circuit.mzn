include "all_different.mzn";
include "lenlex_integers.mzn";

predicate fzn_circuit(array [int] of var int: xs) =
  lenlex_circuit(array1d(xs), lenlex_first(index_set(xs)));
