% Steiner triple systems, after Yip's Figure 11.3: blocks_of[p] holds the triples with point p.
include "inverse_set.mzn";
include "lenlex.mzn";
include "value_precede_chain.mzn";

int: v;
int: r = (v - 1) div 2;
int: b = v * r div 3;

array[1..v] of var set of 1..b: blocks_of;
array[1..b] of var set of 1..v: points_of;

constraint forall(x in blocks_of)(card(x) = r);
constraint forall(y in points_of)(card(y) = 3);
constraint inverse_set(blocks_of, points_of);
constraint exactly_k(1, blocks_of);
constraint length_lex_chain(blocks_of);
constraint value_precede_chain([j | j in 1..b], blocks_of);

solve :: set_search(blocks_of, input_order, indomain_min) satisfy;
