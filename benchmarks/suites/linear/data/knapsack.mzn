% Items under several capacities, with profits that follow the weights (Chu and Beasley, 1998).
include "../../dominance/random.mzn";
int: n;
int: m;
% The percentage of each total weight that fits.
int: tightness;

array[1..m, 1..n] of int: weight = array2d(1..m, 1..n, [draw(1, k, i, 1..1000) | k in 1..m, i in 1..n]);
array[1..m] of int: capacity = [sum(row(weight, k)) * tightness div 100 | k in 1..m];
array[1..n] of int: profit = [sum(col(weight, i)) div m + draw(2, i, 0..500) | i in 1..n];
