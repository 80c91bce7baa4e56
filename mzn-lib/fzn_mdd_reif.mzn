% The standard file takes the levels for indices of `xs`, and so needs them to count from 1.

include "lenlex_reified.mzn";

predicate fzn_mdd_reif(
  array [int] of var int: xs, int: N, array [int] of int: level, int: E,
  array [int] of int: from, array [int] of set of int: label, array [int] of int: to, var bool: b
) =
  lenlex_path_verdict(array1d(xs), level, from, label, to, b);
