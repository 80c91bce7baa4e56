% `y` is the `x` of the first true `c`, and the last `c` is true.
% In `if c then x else <> endif`, the usual way to write an optional task, `c` itself says whether `y` occurs.
predicate fzn_if_then_else_var_opt_int(array [int] of var bool: c, array [int] of var opt int: x, var opt int: y) =
  let {
    array [int] of var bool: guard = array1d(c);
    array [int] of var opt int: value = array1d(x);
    array [1..length(c)] of var bool: is_taken =
      [guard[i] /\ forall (j in 1..i - 1) (not guard[j]) /\ occurs(value[i]) | i in 1..length(c)];
    set of int: possible = {i | i in 1..length(c) where ub(bool2int(occurs(value[i]))) = 1};
  } in
    occurs(y) = exists (i in possible) (is_taken[i]) /\
    forall (i in possible) (is_taken[i] -> deopt(y) = deopt(value[i]));
