% Cover the most elements within a budget.
include "random.mzn";
int: n;
int: elements = 50;

array[1..n] of set of 1..elements: holds = subsets(1, n, elements, 60);
array[1..n] of int: cost = sort([draw(4, s, 1..100) | s in 1..n]);

array[1..n] of var bool: pick;
var int: covered = sum(e in 1..elements)(exists(s in 1..n where e in holds[s])(pick[s]));
var int: spent = sum(s in 1..n)(cost[s] * pick[s]);

constraint spent <= sum(cost) div 8;

solve :: bool_search(pick, input_order, indomain_max, complete) maximize covered;
