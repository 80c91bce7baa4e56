predicate lenlex_array_intersect(array [int] of var set of int: sets, var set of int: result);

predicate fzn_array_set_intersect(array [int] of var set of int: x, var set of int: z) = lenlex_array_intersect(array1d(x), z);
