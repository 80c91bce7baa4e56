predicate lenlex_sum_set(array [int] of int: elements, array [int] of int: weights, var set of int: s, var int: total);

predicate fzn_sum_set(
  array [int] of int: values, array [int] of int: weights, var set of int: selected, var int: total
) = lenlex_sum_set(array1d(values), [weights[i] | i in index_set(values)], selected, total);
