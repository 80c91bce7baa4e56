% The least and greatest elements of a set.

int: n;
var set of 1..n: s;
constraint card(s) = n div 4 /\ min(s) >= n div 10 /\ max(s) >= n div 2;
solve :: set_search([s], input_order, indomain_min) satisfy;
