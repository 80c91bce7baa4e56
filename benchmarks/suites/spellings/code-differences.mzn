% A constant-weight code with a column for each word, and distances as sums of absolute differences.
int: l;
int: d;
int: w;
int: m;

array[1..l, 1..m] of var 0..1: bit;

constraint forall(i, j in 1..m where i < j)(sum(e in 1..l)(abs(bit[e, i] - bit[e, j])) >= d);
constraint forall(i in 1..m)(sum(bit[.., i]) = w);

solve satisfy;
