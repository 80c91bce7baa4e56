predicate lenlex_lex_lesseq_bool(array [int] of var bool: xs, array [int] of var bool: ys);

predicate fzn_lex_lesseq_bool(
  array [int] of var bool: xs :: promise_ctx_antitone,
  array [int] of var bool: ys :: promise_ctx_monotone
) = lenlex_lex_lesseq_bool(xs, ys);
