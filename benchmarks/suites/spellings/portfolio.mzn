% Sets of one size, with the largest overlap of any two as small as it can be.
int: m;
int: n;
int: size;

array[1..m, 1..n] of var 0..1: holds;

constraint forall(i in 1..m)(sum(holds[i, ..]) = size);

solve minimize max(i, j in 1..m where i < j)(sum(e in 1..n)(holds[i, e] * holds[j, e]));
