% The maximum is the value that the search tries last.

int: n;
array [1..n] of var 1..100: x;
constraint max(x) = 100;
solve :: int_search(x, input_order, indomain_min) satisfy;
