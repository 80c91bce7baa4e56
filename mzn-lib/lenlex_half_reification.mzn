% Half reification, for a model that asks for it with `include "lenlex_half_reification.mzn";`.
%
% `p_imp(..., b)` means `b -> p(...)`, and the compiler uses it in place of the dearer `p_reif` wherever
% it is declared. It is not the default because MiniZinc 2.6.4 and 2.10.0 both misjudge the polarity of
% some expressions, and then admit assignments that are no solutions: see docs/reference/minizinc.md.

predicate int_eq_imp(var int: x, var int: y, var bool: b);
predicate int_ne_imp(var int: x, var int: y, var bool: b);
predicate int_le_imp(var int: x, var int: y, var bool: b);
predicate int_lt_imp(var int: x, var int: y, var bool: b);
predicate int_lin_eq_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b);
predicate int_lin_ne_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b);
predicate int_lin_le_imp(array [int] of int: as, array [int] of var int: xs, int: y, var bool: b);

predicate bool_eq_imp(var bool: x, var bool: y, var bool: b);
predicate bool_le_imp(var bool: x, var bool: y, var bool: b);
predicate bool_lt_imp(var bool: x, var bool: y, var bool: b);
predicate bool_and_imp(var bool: x, var bool: y, var bool: b);
predicate bool_or_imp(var bool: x, var bool: y, var bool: b);
predicate bool_xor_imp(var bool: x, var bool: y, var bool: b);
predicate array_bool_and_imp(array [int] of var bool: xs, var bool: b);
predicate array_bool_or_imp(array [int] of var bool: xs, var bool: b);
predicate bool_clause_imp(array [int] of var bool: xs, array [int] of var bool: ys, var bool: b);

predicate set_in_imp(var int: x, set of int: s, var bool: b);
predicate set_in_imp(var int: x, var set of int: s, var bool: b);
predicate set_eq_imp(var set of int: s, var set of int: t, var bool: b);
predicate set_ne_imp(var set of int: s, var set of int: t, var bool: b);
predicate set_le_imp(var set of int: s, var set of int: t, var bool: b);
predicate set_lt_imp(var set of int: s, var set of int: t, var bool: b);
predicate set_subset_imp(var set of int: s, var set of int: t, var bool: b);
predicate set_superset_imp(var set of int: s, var set of int: t, var bool: b);
