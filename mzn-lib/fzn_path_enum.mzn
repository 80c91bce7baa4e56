include "tree.mzn";
include "subgraph.mzn";
include "lenlex_graphs.mzn";

predicate fzn_path(
  array [int] of int: from, array [int] of int: to, var int: source, var int: sink,
  array [int] of var bool: ns, array [int] of var bool: es
) =
  lenlex_path(
    lenlex_places(from, index_set(ns)), lenlex_places(to, index_set(ns)), array1d(ns), array1d(es),
    [lenlex_place(source, index_set(ns)), lenlex_place(sink, index_set(ns))], false
  );
