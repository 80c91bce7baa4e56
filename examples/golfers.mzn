% Golfers play in g groups of s for w weeks, and no two of them may meet twice.
include "all_disjoint.mzn";

int: g;
int: s;
int: w;

array [1..w, 1..g] of var set of 1..g * s: group;

constraint forall (x in group) (card(x) = s);
% Nobody is in two groups in one week.
constraint forall (k in 1..w) (all_disjoint(row(group, k)));
% Groups of different weeks share at most one golfer.
constraint forall (k, l in 1..w where k < l, i, j in 1..g) (card(group[k, i] intersect group[l, j]) <= 1);

output [join(" ", [show([p | p in fix(group[k, i])]) | i in 1..g]) ++ "\n" | k in 1..w];
