include "fzn_disjunctive_strict_opt_decomp.mzn";
include "lenlex_optional.mzn";

% Only a task that takes no time makes the strict form differ from the other.
predicate fzn_disjunctive_strict_opt(array [int] of var opt int: start, array [int] of var int: duration) =
  if forall (d in duration) (has_bounds(d) /\ lb(d) > 0) then
    lenlex_optional_machine(start, duration)
  else
    fzn_disjunctive_strict_opt_decomp(start, duration)
  endif;
