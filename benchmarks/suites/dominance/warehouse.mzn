% Open warehouses of limited capacity, and supply each customer from one, at the least cost.
include "random.mzn";
int: n;
int: sites = 10;

array[1..n, 1..sites] of int: cost = array2d(1..n, 1..sites, [draw(1, c, w, 1..100) | c in 1..n, w in 1..sites]);

array[1..n] of var 1..sites: supplier;
array[1..sites] of var bool: open;

constraint forall(c in 1..n)(open[supplier[c]]);
constraint forall(w in 1..sites)(sum(c in 1..n)(supplier[c] = w) <= draw(2, w, n div 10..n div 5));

solve :: seq_search([
  int_search(supplier, first_fail, indomain_min, complete),
  bool_search(open, input_order, indomain_min, complete)
]) minimize sum(c in 1..n)(cost[c, supplier[c]]) + 30 * sum(open);
