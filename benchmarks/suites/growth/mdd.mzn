% A diagram with three nodes on each level.
include "mdd.mzn";

int: n;
array [1..n] of var 1..4: x;
function int: node(int: level, int: state) = if level > n then 0 else 3 * level + state - 4 endif;
set of int: Edge = 0..9 * (n - 1) - 1;
array [int] of int: source = [1, 1, 1] ++ [node(2 + e div 9, e div 3 mod 3) | e in Edge];
array [int] of int: target = [2, 3, 4] ++ [node(3 + e div 9, e mod 3) | e in Edge];
array [int] of int: step = [0, 1, 2] ++ [(e + e div 3) mod 3 | e in Edge];
array [int] of int: level = [1] ++ [l | l in 2..n, state in 0..2];
constraint mdd(x, length(level), level, length(source), source, [{s + 1} | s in step], target);
solve :: int_search(x, input_order, indomain_min) satisfy;
