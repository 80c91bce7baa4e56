% The standard file tests the indices for membership, where it should test the values.

include "fzn_sum_set.mzn";

function var int: lenlex_weight(array [int] of int: values, array [int] of int: weights, var set of int: s)
  :: promise_total =
  let {
    int: reach = sum (weight in weights) (abs(weight));
    var -reach..reach: total;
    constraint fzn_sum_set(values, weights, s, total);
  } in total;

predicate fzn_sum_set_reif(
  array [int] of int: values, array [int] of int: weights, var set of int: selected, var int: total, var bool: b
) = b <-> lenlex_weight(values, weights, selected) = total;
