% The standard file refuses to reify this.

predicate fzn_seq_precede_chain_int_reif(array [int] of var int: xs, var bool: b) =
  let {
    array [int] of var int: items = array1d(xs);
    % The greatest of 0 and the items so far.
    array [0..length(xs)] of var int: highest;
  } in
    highest[0] = 0 /\
    forall (i in index_set(items)) (highest[i] = max(highest[i - 1], items[i])) /\
    (b <-> forall (i in index_set(items)) (items[i] <= highest[i - 1] + 1));
