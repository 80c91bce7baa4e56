% The standard file refuses to reify this.

% Whether a set holds `after` alone only once an earlier one has held `before` alone.
function var bool: lenlex_comes_first(int: before, int: after, array [int] of var set of int: xs) =
  forall (i in index_set(xs)) (
    before in xs[i] \/ not (after in xs[i]) \/
    exists (j in index_set(xs) where j < i) (before in xs[j] /\ not (after in xs[j]))
  );

predicate fzn_value_precede_set_reif(int: before, int: after, array [int] of var set of int: xs, var bool: b) =
  b <-> lenlex_comes_first(before, after, xs);
