% The standard file refuses to reify this.

include "alldifferent.mzn";
include "lenlex_reified.mzn";

predicate fzn_subcircuit_reif(array [int] of var int: xs, var bool: b) = lenlex_cycle_verdict(xs, 0, b);
