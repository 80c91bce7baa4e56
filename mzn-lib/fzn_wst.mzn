include "tree.mzn";
include "lenlex_graphs.mzn";

predicate fzn_wst(
  int: N, int: E, array [int] of int: from, array [int] of int: to, array [int] of int: w,
  array [int] of var bool: es, var int: weight_bound
) =
  lenlex_tree(array1d(from), array1d(to), [true | _ in 1..N], array1d(es), [], false) /\
  weight_bound = sum (e in 1..E) (es[e] * w[e]);
