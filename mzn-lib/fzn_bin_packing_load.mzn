include "lenlex_integers.mzn";

predicate fzn_bin_packing_load(
  array [int] of var int: load, array [int] of var int: bin, array [int] of int: weight
) =
  lenlex_bin_packing_load(array1d(load), lenlex_first(index_set(load)), array1d(bin), array1d(weight));
