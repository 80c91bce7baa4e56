% `y` is the `x` of the first true `c`, and the last `c` is true.
% A term of `sum (e in a) (e in b)` becomes a product, which presolve can read as part of an overlap.
predicate fzn_if_then_else_var_int(array [int] of var bool: c, array [int] of var int: x, var int: y) =
  let {
    array [int] of var bool: guard = array1d(c);
    array [int] of var int: value = array1d(x);
  } in
    if length(c) = 2 /\ is_fixed(guard[2]) /\ has_bounds(value[1]) /\ has_bounds(value[2]) /\
      lb(value[1]) = 0 /\ ub(value[1]) = 1 /\ lb(value[2]) = 0 /\ ub(value[2]) = 0
    then
      int_times(bool2int(guard[1]), value[1], y)
    else
      let {
        array [1..length(c)] of var bool: is_reached;
      } in
        is_reached[1] /\
        forall (i in 2..length(c)) (is_reached[i] = (is_reached[i - 1] /\ not guard[i - 1])) /\
        forall (i in 1..length(c)) (is_reached[i] /\ guard[i] -> y = value[i])
    endif;
