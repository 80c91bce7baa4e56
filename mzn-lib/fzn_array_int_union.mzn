include "fzn_range.mzn";

predicate fzn_array_int_union(array [int] of var int: x, var set of int: y) = fzn_range(x, index_set(x), y);
