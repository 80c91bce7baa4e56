% The standard file turns set variables into Booleans, for solvers that have no sets. Lenlex has them, and its
% constraints on sets would not be tied to those Booleans. So sets stay sets, and this file only declares the
% functions that a model may have taken from the standard one.

% The memberships of `x`, from its least possible element to its greatest.
function array [int] of var bool: set2bools(var set of int: x) = set2bools(x, ub(x));
function array [int] of bool: set2bools(set of int: x) = set2bools(x, x);

% The memberships of `x`, from the least element of `ubx` to the greatest.
function array [int] of var bool: set2bools(var set of int: x, set of int: ubx) =
  array1d(lenlex_span(ubx), [e in ubx /\ e in x | e in lenlex_span(ubx)]);
function array [int] of bool: set2bools(set of int: x, set of int: ubx) =
  array1d(lenlex_span(ubx), [e in x | e in lenlex_span(ubx)]);

function var bool: set2bools_bit(var set of int: x, int: i) = i in x;

function array [int] of var bool: setarray2bools(array [int] of var set of int: x) =
  [flag | s in x, flag in set2bools(s)];

% The indices at which `b` is true.
function set of int: reverse_map_ab2si(array [int] of bool: b) = {e | e in index_set(b) where b[e]};
function var set of int: reverse_map_ab2si(array [int] of var bool: b) :: promise_total =
  let {
    var set of index_set(b): s;
    constraint forall (e in index_set(b)) (b[e] = (e in s));
  } in s;

% The compiler uses these for the operators. The last lets MiniZinc 2.6.4 bound `card(x symdiff y)`.
function var set of int: set_union(var set of int: x, var set of int: y) :: promise_total =
  let { var set of ub(x) union ub(y): s; constraint set_union(x, y, s); } in s;
function var set of int: set_intersect(var set of int: x, var set of int: y) :: promise_total =
  let { var set of ub(x) intersect ub(y): s; constraint set_intersect(x, y, s); } in s;
function var set of int: set_diff(var set of int: x, var set of int: y) :: promise_total =
  let { var set of ub(x): s; constraint set_diff(x, y, s); } in s;
function var set of int: set_symdiff(var set of int: x, var set of int: y) :: promise_total =
  let { var set of ub(x) union ub(y): s; constraint set_symdiff(x, y, s); } in s;

function set of int: lenlex_span(set of int: s) = if card(s) = 0 then 1..0 else min(s)..max(s) endif;
