include "lenlex_builtins.mzn";

predicate lenlex_range(array [int] of var int: ints, int: first, var set of int: indices, var set of int: values);

predicate fzn_range(array [int] of var int: xs, var set of int: domain, var set of int: image) =
  lenlex_range(array1d(xs), lenlex_first(index_set(xs)), domain, image);
