predicate lenlex_lex_less_bool(array [int] of var bool: xs, array [int] of var bool: ys);

predicate fzn_lex_less_bool(
  array [int] of var bool: xs :: promise_ctx_antitone,
  array [int] of var bool: ys :: promise_ctx_monotone
) = lenlex_lex_less_bool(xs, ys);
