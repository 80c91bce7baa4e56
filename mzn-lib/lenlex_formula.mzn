% Constraints that Lenlex generates from a formula. `docs/reference/formulas.md` gives the syntax.

/** \a formula holds of the memberships of the elements of \a universe in \a sets, which it calls `a` to `h`. */
predicate set_formula(string: formula, set of $$E: universe, array [$X] of var set of $$F: sets) =
  lenlex_set_formula(formula, universe, array1d(sets));

/** Has a constraint on sets propagated by a decision diagram. \a name says how hard: "bounds", "card",
  "lex" or "domain". */
annotation set_consistency(string: name);

predicate lenlex_set_formula(string: formula, set of int: universe, array [int] of var set of int: sets);
predicate lenlex_set_formula_reif(
  string: formula, set of int: universe, array [int] of var set of int: sets, var bool: holds
);
