include "alldifferent_except.mzn";
include "lenlex_integers.mzn";

predicate fzn_alldifferent_except_0(array [int] of var int: vs) =
  lenlex_all_different(array1d(vs), {0});
