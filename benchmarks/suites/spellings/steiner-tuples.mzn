% A Steiner system with each block as a sorted tuple, and `exists` for "holds".
int: k;
int: n;
int: b = n * (n - 1) div (k * (k - 1));
include "strictly_increasing.mzn";

array[1..b, 1..k] of var 1..n: point;

predicate holds(int: j, int: p) = exists(i in 1..k)(point[j, i] = p);

constraint forall(j in 1..b)(strictly_increasing(point[j, ..]));
constraint forall(p, q in 1..n where p < q)(exists(j in 1..b)(holds(j, p) /\ holds(j, q)));

solve satisfy;
