% Social golfers, after Yip's Figures 11.1 and 11.2: w weeks, g groups of s.
include "lenlex.mzn";
include "value_precede_chain.mzn";

int: g;
int: s;
int: w;

array[1..w, 1..g] of var set of 1..g*s: group;

constraint forall(x in group)(card(x) = s);
constraint forall(k in 1..w)(alldisjoint(row(group, k)) /\ length_lex_chain(row(group, k)));
constraint atmost_k(1, group);
constraint length_lex_chain(col(group, 1));
constraint value_precede_chain([p | p in 1..g*s], array1d(group));

constraint forall(i in 1..g)(group[1, i] = (i - 1) * s + 1..i * s);
constraint w > 1 -> group[2, 1] = {(i - 1) * s + 1 | i in 1..s};

solve :: seq_search([set_search(row(group, k), fewest_required, indomain_min) | k in 2..w]) satisfy;
