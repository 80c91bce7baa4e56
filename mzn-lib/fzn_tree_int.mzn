include "subgraph.mzn";
include "lenlex_graphs.mzn";

predicate fzn_tree(
  int: N, int: E, array [int] of int: from, array [int] of int: to, var int: root,
  array [int] of var bool: ns, array [int] of var bool: es
) =
  lenlex_tree(array1d(from), array1d(to), array1d(ns), array1d(es), [root], false);
