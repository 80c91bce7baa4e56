% The set of the values of an array.

int: n;
array [1..n] of var 1..n: x;
var set of 1..n: values;
constraint values = array2set(x);
solve :: seq_search([
  int_search(x, input_order, indomain_min),
  set_search([values], input_order, indomain_min)
]) satisfy;
