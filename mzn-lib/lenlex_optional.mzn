% The FlatZinc constraints behind MiniZinc's globals on optional tasks.
include "lenlex_integers.mzn";

% The first task is the whole, and the others are its parts.
predicate lenlex_span(array [int] of var int: starts, array [int] of var int: durations, array [int] of var bool: present);
predicate lenlex_alternative(
  array [int] of var int: starts, array [int] of var int: durations, array [int] of var bool: present
);

% `deopt` is an error on a start that is known to be absent.
function array [int] of var int: lenlex_starts(array [int] of var opt int: starts) =
  [if ub(bool2int(occurs(s))) = 0 then 0 else deopt(s) endif | s in starts];

function array [int] of var bool: lenlex_present(array [int] of var opt int: starts) = [occurs(s) | s in starts];

predicate lenlex_optional_machine(array [int] of var opt int: starts, array [int] of var int: durations) =
  lenlex_cumulative(lenlex_starts(starts), array1d(durations), lenlex_zero_one(lenlex_present(starts)), 1);
