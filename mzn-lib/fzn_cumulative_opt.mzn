include "fzn_cumulative_opt_decomp.mzn";
include "lenlex_optional.mzn";

predicate fzn_cumulative_opt(
  array [int] of var opt int: start, array [int] of var int: duration, array [int] of var int: resource, var int: capacity
) =
  lenlex_cumulative(
    lenlex_starts(start), array1d(duration), [resource[i] * bool2int(occurs(start[i])) | i in index_set(start)], capacity
  );
