include "lenlex_integers.mzn";

predicate fzn_regular_set(
  array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F
) =
  lenlex_regular(array1d(xs), min(S), card(S), array1d(d), q0, F);

% MiniZinc 2.10 declares this older name, and expects this file to define it.
predicate fzn_regular(
  array [int] of var int: xs, int: Q, set of int: S, array [int, int] of int: d, int: q0, set of int: F
) =
  fzn_regular_set(xs, Q, S, d, q0, F);
