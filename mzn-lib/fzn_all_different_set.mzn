predicate lenlex_all_different_set(array [int] of var set of int: sets);

predicate fzn_all_different_set(array [int] of var set of int: xs) = lenlex_all_different_set(array1d(xs));
