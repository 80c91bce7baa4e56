% The standard file needs bounds on every variable, and in MiniZinc 2.6.4 at least one variable.

include "lenlex_integers.mzn";

predicate fzn_nvalue_reif(var int: n, array [int] of var int: xs, var bool: b) =
  let {
    var 0..length(xs): distinct;
  } in lenlex_nvalue(array1d(xs), distinct) /\ b = (distinct = n);
