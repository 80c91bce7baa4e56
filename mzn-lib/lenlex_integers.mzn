% The FlatZinc constraints behind MiniZinc's globals on integers. Each `first` is the index at which
% the array before it starts in the model.

include "lenlex_builtins.mzn";

predicate lenlex_all_different(array [int] of var int: xs, set of int: except);
predicate lenlex_inverse(array [int] of var int: xs, int: first, array [int] of var int: duals, int: first_dual);

predicate lenlex_global_cardinality(array [int] of var int: xs, array [int] of int: cover, array [int] of var int: counts);
predicate lenlex_global_cardinality_low_up(
  array [int] of var int: xs, array [int] of int: cover, array [int] of int: lows, array [int] of int: highs
);
predicate lenlex_count(array [int] of var int: xs, var int: value, var int: n);
predicate lenlex_among(array [int] of var int: xs, set of int: values, var int: n);
predicate lenlex_nvalue(array [int] of var int: xs, var int: n);

predicate lenlex_table(array [int] of var int: xs, array [int] of int: rows);
predicate lenlex_regular(
  array [int] of var int: xs, int: first_symbol, int: symbols, array [int] of int: transitions, int: initial,
  set of int: accepting
);
predicate lenlex_mdd(
  array [int] of var int: xs, array [int] of int: levels, array [int] of int: sources,
  array [int] of set of int: labels, array [int] of int: targets
);

predicate lenlex_circuit(array [int] of var int: successors, int: first);
predicate lenlex_subcircuit(array [int] of var int: successors, int: first);

predicate lenlex_cumulative(
  array [int] of var int: starts, array [int] of var int: durations, array [int] of var int: usages, var int: capacity
);
predicate lenlex_disjunctive(array [int] of var int: starts, array [int] of var int: durations, bool: is_strict);
predicate lenlex_diffn(
  array [int] of var int: xs, array [int] of var int: widths, array [int] of var int: ys,
  array [int] of var int: heights, bool: is_strict
);
predicate lenlex_bin_packing_load(
  array [int] of var int: loads, int: first, array [int] of var int: bins, array [int] of int: weights
);
predicate lenlex_bin_packing_capa(
  array [int] of int: capacities, int: first, array [int] of var int: bins, array [int] of int: weights
);

predicate lenlex_arg_min(array [int] of var int: xs, int: first, var int: index);
predicate lenlex_arg_max(array [int] of var int: xs, int: first, var int: index);

function array [int] of var int: lenlex_zero_one(array [int] of var bool: flags) = [bool2int(flag) | flag in flags];

test lenlex_are_natural(array [int] of var int: xs) = forall (x in xs) (has_bounds(x) /\ lb(x) >= 0);
