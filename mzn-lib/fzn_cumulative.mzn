include "lenlex_integers.mzn";

predicate fzn_cumulative(
  array [int] of var int: start, array [int] of var int: duration, array [int] of var int: resource, var int: capacity
) =
  lenlex_cumulative(array1d(start), array1d(duration), array1d(resource), capacity);

% The standard file names its two decompositions, so a model may call them.
predicate fzn_cumulative_time(
  array [int] of var int: s, array [int] of var int: d, array [int] of var int: r, var int: b
) = fzn_cumulative(s, d, r, b);

predicate fzn_cumulative_task(
  array [int] of var int: s, array [int] of var int: d, array [int] of var int: r, var int: b
) = fzn_cumulative(s, d, r, b);
