% First fit, with room to spare.
include "bin_packing.mzn";

int: n;
array [1..n] of int: weight = [1 + i * 7 mod 10 | i in 1..n];
array [1..n] of var 1..n div 5: bin;
constraint bin_packing(35, bin, weight);
solve :: int_search(bin, input_order, indomain_min) satisfy;
