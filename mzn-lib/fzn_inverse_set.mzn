include "lenlex_builtins.mzn";

predicate lenlex_inverse_set(
  array [int] of var set of int: sets, int: first, array [int] of var set of int: duals, int: first_dual
);

predicate fzn_inverse_set(array [int] of var set of int: f, array [int] of var set of int: invf) =
  lenlex_inverse_set(array1d(f), lenlex_first(index_set(f)), array1d(invf), lenlex_first(index_set(invf)));
