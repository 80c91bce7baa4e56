include "fzn_if_then_else_var_int.mzn";

% `y` is the `x` of the first true `c`, and the last `c` is true.
% A choice of two constants is linear in its condition, which the relaxation and presolve can read.
predicate fzn_if_then_else_int(array [int] of var bool: c, array [int] of int: x, var int: y) =
  let {
    array [int] of var bool: guard = array1d(c);
    array [int] of int: value = array1d(x);
  } in
    if length(c) = 2 /\ is_fixed(guard[2]) /\ forall (own in value) (own in -1000000000..1000000000) then
      y = value[2] + (value[1] - value[2]) * bool2int(guard[1])
    else
      fzn_if_then_else_var_int(c, x, y)
    endif;
