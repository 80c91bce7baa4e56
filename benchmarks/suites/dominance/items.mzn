% The items of the knapsack models, best ratio first.
include "random.mzn";
int: n;

array[1..n] of int: order = sort_by(1..n, [-1000000 * draw(1, i, 1..n) div draw(2, i, 1..n) | i in 1..n]);
array[1..n] of int: profit = [draw(1, i, 1..n) | i in order];
array[1..n] of int: weight = [draw(2, i, 1..n) | i in order];
int: capacity = n * n div 10;
