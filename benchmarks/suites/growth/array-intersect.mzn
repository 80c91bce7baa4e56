% Sets of twelve with at least five elements in common.

int: n;
array [1..n div 10] of var set of 1..n: s;
var set of 1..n: common;
constraint forall (t in s) (card(t) = 12);
constraint common = array_intersect(s) /\ card(common) >= 5;
solve :: set_search(s, input_order, indomain_min) satisfy;
