% The FlatZinc constraints behind lenlex.mzn. One with no body reaches the solver as it is.

% FlatZinc arrays count from 1, so a constraint that cares is told where the model's array starts.
function int: lenlex_first(set of int: indices) = if card(indices) = 0 then 1 else min(indices) endif;

predicate lenlex_length_lex_lt(var set of int: a, var set of int: b);
predicate lenlex_length_lex_lt_reif(var set of int: a, var set of int: b, var bool: holds);
predicate lenlex_length_lex_le(var set of int: a, var set of int: b);
predicate lenlex_length_lex_le_reif(var set of int: a, var set of int: b, var bool: holds);

predicate lenlex_set_system(array [int] of var set of int: sets, int: least, int: most);
predicate lenlex_set_system_reif(array [int] of var set of int: sets, int: least, int: most, var bool: holds) =
  holds <-> forall (i, j in index_set(sets) where i < j) (card(sets[i] intersect sets[j]) in least..most);

predicate lenlex_subset_of_union(var set of int: x, array [int] of var set of int: ys);
predicate lenlex_subset_of_union_reif(var set of int: x, array [int] of var set of int: ys, var bool: holds) =
  holds <-> forall (e in ub(x)) (e in x -> exists (y in ys) (e in y));

predicate lenlex_subset_of_open_union(
  var set of int: s, var set of int: y, array [int] of var set of int: xs, int: first
);
predicate lenlex_subset_of_open_union_reif(
  var set of int: s, var set of int: y, array [int] of var set of int: xs, int: first, var bool: holds
) =
  holds <-> (
    y subset first..first + length(xs) - 1 /\
    forall (e in ub(s)) (e in s -> exists (i in index_set(xs)) (first + i - 1 in y /\ e in xs[i]))
  );

predicate lenlex_range(array [int] of var int: ints, int: first, var set of int: indices, var set of int: values);
