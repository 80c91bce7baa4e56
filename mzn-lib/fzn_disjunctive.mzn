include "lenlex_integers.mzn";

predicate fzn_disjunctive(array [int] of var int: start, array [int] of var int: duration) =
  lenlex_disjunctive(array1d(start), array1d(duration), false);
