% The shortest tour through random points.
include "globals.mzn";
include "data/plane.mzn";
int: n;

array[1..n, 1..n] of int: way = array2d(1..n, 1..n, [apart(1, i, 1, j, 1000) | i, j in 1..n]);

array[1..n] of var 1..n: next;
constraint circuit(next);
solve minimize sum(i in 1..n)(way[i, next[i]]);
