% A predicate with no body reaches the solver as it is.

predicate bool_clause_reif(array [int] of var bool: xs, array [int] of var bool: ys, var bool: b);
predicate array_int_maximum(var int: m, array [int] of var int: xs);
predicate array_int_minimum(var int: m, array [int] of var int: xs);

% The globals `maximum` and `minimum` call those two in any context.
predicate array_int_maximum_reif(var int: m, array [int] of var int: xs, var bool: b) =
  if length(xs) = 0 then not b else b <-> m = max(xs) endif;
predicate array_int_minimum_reif(var int: m, array [int] of var int: xs, var bool: b) =
  if length(xs) = 0 then not b else b <-> m = min(xs) endif;

% The same for floats.
predicate array_float_maximum(var float: m, array [int] of var float: xs);
predicate array_float_minimum(var float: m, array [int] of var float: xs);

predicate array_float_maximum_reif(var float: m, array [int] of var float: xs, var bool: b) =
  if length(xs) = 0 then not b else b <-> m = max(xs) endif;

predicate array_float_minimum_reif(var float: m, array [int] of var float: xs, var bool: b) =
  if length(xs) = 0 then not b else b <-> m = min(xs) endif;
