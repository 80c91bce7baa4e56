include "lenlex_builtins.mzn";

predicate lenlex_int_set_channel(
  array [int] of var int: ints, int: first, array [int] of var set of int: sets, int: first_set
);

predicate fzn_int_set_channel(array [int] of var int: ints, array [int] of var set of int: sets) =
  lenlex_int_set_channel(array1d(ints), lenlex_first(index_set(ints)), array1d(sets), lenlex_first(index_set(sets)));
