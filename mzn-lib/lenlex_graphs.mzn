% The FlatZinc constraints behind MiniZinc's globals on graphs, and the way from a model's node numbers to theirs,
% which count from 1. A terminal is the root, or one end of a path.
include "lenlex_builtins.mzn";

predicate lenlex_connected(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es,
  array [int] of var int: terminals, bool: is_directed
);
predicate lenlex_tree(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es,
  array [int] of var int: terminals, bool: is_directed
);
predicate lenlex_path(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es,
  array [int] of var int: terminals, bool: is_directed
);
predicate lenlex_dag(
  array [int] of int: from, array [int] of int: to, array [int] of var bool: ns, array [int] of var bool: es
);
predicate lenlex_flow_cost(
  array [int] of int: from, array [int] of int: to, array [int] of int: balances, array [int] of int: weights,
  array [int] of var int: flows, var int: cost
);

function array [int] of int: lenlex_places(array [int] of int: nodes, set of int: all) =
  [node - lenlex_first(all) + 1 | node in nodes];

function var int: lenlex_place(var int: node, set of int: all) = node - lenlex_first(all) + 1;
