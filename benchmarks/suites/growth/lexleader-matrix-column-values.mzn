% A matrix of four rows whose columns may each have their values rotated.
include "lenlex.mzn";

int: n;
array [1..4, 1..n] of var 0..2: m;
constraint lexleader_matrix_column_values(m, array2d(1..1, 0..2, [1, 2, 0]));
solve :: int_search(array1d(m), input_order, indomain_min) satisfy;
