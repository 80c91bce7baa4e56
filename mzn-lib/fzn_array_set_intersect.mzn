predicate lenlex_array_intersect(array [int] of var set of int: sets, var set of int: result);

predicate fzn_array_set_intersect(array [int] of var set of int: x, var set of int: z) = lenlex_array_intersect(array1d(x), z);

% MiniZinc 2.6.4 does not mark `array_intersect` as total, and so reifies this below the root.
predicate fzn_array_set_intersect_reif(array [int] of var set of int: x, var set of int: z, var bool: b) =
  if length(x) = 0 then not b else b <-> z = lenlex_intersection(x) endif;

function var set of int: lenlex_intersection(array [int] of var set of int: sets) :: promise_total =
  let {
    var set of ub_array(sets): common;
    constraint lenlex_array_intersect(array1d(sets), common);
  } in common;
