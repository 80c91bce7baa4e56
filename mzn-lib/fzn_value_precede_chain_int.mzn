% The standard file brings this in, and models rely on that.
include "seq_precede_chain.mzn";

predicate lenlex_value_precede_chain(array [int] of int: order, array [int] of var int: xs);

predicate fzn_value_precede_chain_int(array [int] of int: order, array [int] of var int: xs) =
  lenlex_value_precede_chain(order, xs);
