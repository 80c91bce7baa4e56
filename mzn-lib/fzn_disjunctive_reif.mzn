include "lenlex_integers.mzn";

% The pairs decide `b`. While it is true, the tasks are also on a native machine, which prunes far more.
predicate fzn_disjunctive_reif(array [int] of var int: start, array [int] of var int: duration, var bool: b) =
  (b <-> forall (d in duration) (d >= 0) /\ forall (i, j in index_set(duration) where i < j) (
      duration[i] = 0 \/ duration[j] = 0 \/
      start[i] + duration[i] <= start[j] \/ start[j] + duration[j] <= start[i]
  )) /\
  if length(start) > 2 /\ lenlex_are_natural(duration) then
    lenlex_cumulative(array1d(start), array1d(duration), [bool2int(b) | _ in start], 1)
  else
    true
  endif;
