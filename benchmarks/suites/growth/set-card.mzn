% A large set of a variable size.

int: n;
var set of 1..n: s;
var n div 3..n div 2: size;
constraint card(s) = size;
solve :: set_search([s], input_order, indomain_min) satisfy;
