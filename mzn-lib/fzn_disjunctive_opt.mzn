include "lenlex_optional.mzn";

predicate fzn_disjunctive_opt(array [int] of var opt int: start, array [int] of var int: duration) =
  lenlex_optional_machine(start, duration);
