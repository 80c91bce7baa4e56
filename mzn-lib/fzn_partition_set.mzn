include "all_disjoint.mzn";
include "lenlex_builtins.mzn";

predicate lenlex_partition_set(array [int] of var set of int: sets, set of int: whole);

% The set system says nothing new, but it is the form that presolve combines with others.
predicate fzn_partition_set(array [int] of var set of int: xs, set of int: universe) =
  lenlex_set_system(array1d(xs), 0, 0) /\ lenlex_partition_set(array1d(xs), universe);
