% steiner-system.mzn with nothing but decision diagrams, at a given strength (Pekczynski, table 6.8).
include "lenlex.mzn";

int: t;
int: k;
int: n;
string: strength;
int: m = product(n - t + 1..n) div product(k - t + 1..k);

array[1..m] of var set of 1..n: block :: set_domain("bdd");

constraint forall(x in block)(card(x) = k);
constraint atmost_k(t - 1, block) :: set_consistency(strength);
constraint forall(i in 1..m - 1)((block[i] < block[i + 1]) :: set_consistency(strength));

solve :: set_search(block, input_order, indomain_min) satisfy;
