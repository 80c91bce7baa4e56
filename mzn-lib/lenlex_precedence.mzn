% The FlatZinc constraints behind the precedence globals, and their meanings for when they are reified.

predicate lenlex_value_precede_chain(array [int] of int: order, array [int] of var int: xs);
predicate lenlex_value_precede_chain_set(array [int] of int: chain, array [int] of var set of int: sets);

% For each of `flags`, whether one before it is true.
function array [int] of var bool: lenlex_seen(array [int] of var bool: flags) :: promise_total =
  let {
    array [1..length(flags)] of var bool: is_seen;
    constraint forall (i in index_set(is_seen)) (
      is_seen[i] = if i = 1 then false else is_seen[i - 1] \/ flags[i - 1] endif
    );
  } in is_seen;

% Whether each true member of `later` has a true member of `earlier` before it.
function var bool: lenlex_is_preceded(array [int] of var bool: earlier, array [int] of var bool: later) =
  let {
    array [int] of var bool: is_seen = lenlex_seen(earlier);
  } in forall (i in index_set(later)) (later[i] -> is_seen[i]);

% Whether `after` occurs only once `before` has.
function var bool: lenlex_occurs_first(int: before, int: after, array [int] of var int: xs) =
  lenlex_is_preceded([x = before | x in xs], [x = after | x in xs]);

% Whether a set holds `after` alone only once an earlier one has held `before` alone.
function var bool: lenlex_comes_first(int: before, int: after, array [int] of var set of int: xs) =
  lenlex_is_preceded([before in x /\ not (after in x) | x in xs], [after in x /\ not (before in x) | x in xs]);
