include "lenlex_integers.mzn";

predicate fzn_bin_packing_capa(
  array [int] of int: capacity, array [int] of var int: bin, array [int] of int: weight
) =
  lenlex_bin_packing_capa(array1d(capacity), lenlex_first(index_set(capacity)), array1d(bin), array1d(weight));
