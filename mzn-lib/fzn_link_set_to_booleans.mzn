include "lenlex_builtins.mzn";

predicate lenlex_link_set_to_booleans(var set of int: s, array [int] of var bool: flags, int: first);

predicate fzn_link_set_to_booleans(var set of int: s, array [int] of var bool: bs) =
  lenlex_link_set_to_booleans(s, array1d(bs), lenlex_first(index_set(bs)));
