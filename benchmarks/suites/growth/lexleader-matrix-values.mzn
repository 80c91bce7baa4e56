% A matrix of four rows, up to the order of its rows, columns and values.
include "lenlex.mzn";

int: n;
array [1..4, 1..n] of var 0..2: m;
constraint lexleader_matrix_values(m);
solve :: int_search(array1d(m), input_order, indomain_min) satisfy;
