% A set whose weight lies in a window.
include "sum_set.mzn";

int: n;
var set of 1..n: s;
var 2 * n..3 * n: total;
constraint sum_set([i | i in 1..n], [1 + i * 7 mod 10 | i in 1..n], s, total);
solve :: set_search([s], input_order, indomain_min) satisfy;
