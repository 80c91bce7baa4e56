% A chain of conditional values.

int: n;
array [1..n] of var 1..10: x;
array [1..n] of var 0..20: y;
constraint forall (i in 2..n) (y[i] = if x[i] > x[i - 1] then x[i] else x[i - 1] + 1 endif);
solve :: int_search(x ++ y, input_order, indomain_min) satisfy;
