include "count.mzn";
include "lenlex_integers.mzn";

% The standard decomposition also limits the total, which says more only if `cover` repeats a value.
predicate fzn_global_cardinality(
  array [int] of var int: xs, array [int] of int: cover, array [int] of var int: count
) =
  lenlex_global_cardinality(array1d(xs), array1d(cover), array1d(count)) /\
  if card(array2set(cover)) < length(cover) then sum(count) <= length(xs) else true endif;
