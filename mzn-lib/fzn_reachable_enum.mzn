include "subgraph.mzn";
include "lenlex_graphs.mzn";

predicate fzn_reachable(
  array [int] of int: from, array [int] of int: to, var int: root,
  array [int] of var bool: ns, array [int] of var bool: es
) =
  lenlex_connected(
    lenlex_places(from, index_set(ns)), lenlex_places(to, index_set(ns)), array1d(ns), array1d(es),
    [lenlex_place(root, index_set(ns))], false
  );
