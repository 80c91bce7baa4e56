% `y` is the `x` of the first true `c`, and the last `c` is true. As an element, `y` is a function of the choice, and so
% can be scaled to an integer.
predicate fzn_if_then_else_float(array [int] of var bool: c, array [int] of float: x, var float: y) =
  let {
    array [int] of var bool: guard = array1d(c);
    var 1..length(c): first = 1 + sum (i in 1..length(c) - 1) (bool2int(not exists (j in 1..i) (guard[j])));
  } in
    array_float_element(first, array1d(x), y);
