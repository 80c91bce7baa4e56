% Simple graphs on n vertices.
include "lenlex.mzn";

int: n;

% Edges are numbered vertex by vertex, so that the first of them make up a smaller graph.
function int: edge(int: a, int: b) = (max(a, b) - 1) * (max(a, b) - 2) div 2 + min(a, b);

set of int: Edge = 1..n * (n - 1) div 2;
array [Edge] of var bool: has;

% A swap and a rotation generate all permutations of the vertices.
array [1..2, 1..n] of int: moves = array2d(1..2, 1..n, [2, 1] ++ [a | a in 3..n] ++ [a mod n + 1 | a in 1..n]);
constraint lexleader_group(
  has, array2d(1..2, Edge, [edge(moves[g, a], moves[g, b]) | g in 1..2, b in 1..n, a in 1..b - 1])
);

solve :: bool_search(has, input_order, indomain_min) satisfy;
