% A block design with a row for each block, and `min` for "both". The degrees are not stated.
int: v;
int: k;
int: lambda;
int: b = lambda * v * (v - 1) div (k * (k - 1));

array[1..b, 1..v] of var 0..1: holds;

constraint forall(p, q in 1..v where p > q)(sum(j in 1..b)(min(holds[j, p], holds[j, q])) = lambda);
constraint forall(j in 1..b)(count(holds[j, ..], 1) = k);

solve satisfy;
