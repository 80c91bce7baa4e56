% Steiner triple systems: triples of v points, with each two points in exactly one.
include "lenlex.mzn";

int: v;

array [1..v * (v - 1) div 6] of var set of 1..v: triples;

constraint forall (triple in triples) (card(triple) = 3);
constraint atmost_k(1, triples);
constraint forall (a, b in 1..v where a < b) (exists (triple in triples) (a in triple /\ b in triple));
constraint lexleader_sets(triples);

solve :: set_search(triples, input_order, indomain_min) satisfy;
