include "lenlex_builtins.mzn";

predicate lenlex_roots(array [int] of var int: ints, int: first, var set of int: indices, var set of int: values);

predicate fzn_roots(array [int] of var int: xs, var set of int: preimage, var set of int: image) =
  lenlex_roots(array1d(xs), lenlex_first(index_set(xs)), preimage, image);
