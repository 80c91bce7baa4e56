% First fit, with a variable for each load.
include "bin_packing_load.mzn";

int: n;
array [1..n] of int: weight = [1 + i * 7 mod 10 | i in 1..n];
array [1..n] of var 1..n div 5: bin;
array [1..n div 5] of var 0..35: load;
constraint bin_packing_load(load, bin, weight);
solve :: int_search(bin, input_order, indomain_min) satisfy;
