include "tree.mzn";
include "subgraph.mzn";
include "lenlex_graphs.mzn";

predicate fzn_dpath(
  int: N, int: E, array [int] of int: from, array [int] of int: to, var int: source, var int: sink,
  array [int] of var bool: ns, array [int] of var bool: es
) =
  lenlex_path(array1d(from), array1d(to), array1d(ns), array1d(es), [source, sink], true);
