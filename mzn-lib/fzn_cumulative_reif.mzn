include "lenlex_integers.mzn";

% Over a long horizon, the standard file charges for a task that takes no time.

% The load rises only where a task starts, so those are the times to check. While `bb` is true, the tasks are
% also on a native resource, which prunes far more.
predicate fzn_cumulative_reif(
  array [int] of var int: start, array [int] of var int: duration, array [int] of var int: resource, var int: capacity,
  var bool: bb
) =
  (bb <-> forall (now in start) (
    sum (task in index_set(start)) (
      resource[task] * bool2int(start[task] <= now /\ now - start[task] < duration[task])
    ) <= capacity
  )) /\
  if length(start) > 2 /\ lenlex_are_natural(array1d(duration) ++ array1d(resource) ++ [capacity]) then
    lenlex_cumulative(array1d(start), array1d(duration), [need * bool2int(bb) | need in resource], capacity)
  else
    true
  endif;

predicate fzn_cumulative_time_reif(
  array [int] of var int: s, array [int] of var int: d, array [int] of var int: r, var int: b, var bool: bb
) = fzn_cumulative_reif(s, d, r, b, bb);

predicate fzn_cumulative_task_reif(
  array [int] of var int: s, array [int] of var int: d, array [int] of var int: r, var int: b, var bool: bb
) = fzn_cumulative_reif(s, d, r, b, bb);
