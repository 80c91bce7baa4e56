% Random columns with costs from 1 to 100, as in sets 4, 6 and A of Beasley (1987).
include "../../dominance/random.mzn";
int: rows;
int: n;
int: per_mille;

array[1..n] of set of 1..rows: column = subsets(1, n, rows, per_mille);
array[1..rows] of set of 1..n: covering = [{j | j in 1..n where i in column[j]} | i in 1..rows];
array[1..n] of int: cost = [draw(4, j, 1..100) | j in 1..n];
