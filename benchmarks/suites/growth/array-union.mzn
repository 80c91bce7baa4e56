% Sets of twelve whose union is a variable.

int: n;
array [1..n div 10] of var set of 1..n: s;
var set of 1..n: whole;
constraint forall (t in s) (card(t) = 12);
constraint whole = array_union(s);
solve :: set_search(s, input_order, indomain_min) satisfy;
