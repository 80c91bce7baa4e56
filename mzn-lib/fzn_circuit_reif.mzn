% The standard file refuses to reify this.

include "lenlex_reified.mzn";

predicate fzn_circuit_reif(array [int] of var int: xs, var bool: b) = lenlex_cycle_verdict(xs, length(xs), b);
