% The cheapest sets that hold every element.
include "random.mzn";
int: n;
int: elements = 100;

array[1..n] of set of 1..elements: holds = subsets(1, n, elements, 30);
array[1..n] of int: cost = reverse(sort([draw(4, s, 1..100) | s in 1..n]));

array[1..n] of var 0..1: pick;

constraint forall(e in 1..elements)(sum(s in 1..n where e in holds[s])(pick[s]) >= 1);

solve :: int_search(pick, input_order, indomain_min, complete) minimize sum(s in 1..n)(cost[s] * pick[s]);
