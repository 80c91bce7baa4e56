include "lenlex_graphs.mzn";

predicate fzn_dag(
  array [int] of int: from, array [int] of int: to,
  array [int] of var bool: ns, array [int] of var bool: es
) =
  lenlex_dag(
    lenlex_places(from, index_set(ns)), lenlex_places(to, index_set(ns)), array1d(ns), array1d(es)
  );
