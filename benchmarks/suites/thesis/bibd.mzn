% Balanced incomplete block designs, after Yip's Figure 11.9.
include "lenlex.mzn";
include "value_precede_chain.mzn";

int: v;
int: k;
int: lambda;
int: r = lambda * (v - 1) div (k - 1);
int: b = v * r div k;

array[1..v] of var set of 1..b: blocks_of;

constraint forall(x in blocks_of)(card(x) = r);
constraint forall(j in 1..b)(sum(x in blocks_of)(j in x) = k);
constraint exactly_k(lambda, blocks_of);
constraint length_lex_chain(blocks_of);
constraint value_precede_chain([j | j in 1..b], blocks_of);

solve :: set_search(blocks_of, input_order, indomain_min) satisfy;
