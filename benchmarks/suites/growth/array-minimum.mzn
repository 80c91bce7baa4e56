% The minimum is the value that the search tries last.

int: n;
array [1..n] of var 1..100: x;
constraint min(x) = 1;
solve :: int_search(x, input_order, indomain_max) satisfy;
