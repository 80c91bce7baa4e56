% Constant-weight codes, after Yip's Figure 11.5: m words of length l and weight w, at distance d.
% Presolve adds the figure's dual filter and Rules 2 and 3.
include "lenlex.mzn";

int: l;
int: d;
int: w;
int: m;

array[1..m] of var set of 1..l: word;

constraint forall(x in word)(card(x) = w);
constraint atmost_k(w - d div 2, word);
constraint length_lex_chain(word);
constraint lexleader_sets(word);

solve :: set_search(word, input_order, indomain_min) satisfy;
