% What Lenlex adds to MiniZinc. A model gets it with `include "lenlex.mzn";`.

include "lenlex_builtins.mzn";
include "lenlex_formula.mzn";
include "lenlex_lexleader.mzn";
include "lenlex_open.mzn";

/** Chooses what the solver keeps of a set variable, or of each one in an array. \a name is "auto",
  "bounds", "card", "length-lex", "hybrid", "lex", "bdd" or "ranges". It overrides `--set-domain`. */
annotation set_domain(string: name);

/** A variable choice for `set_search`: the unfixed set that holds the fewest elements so far. */
annotation fewest_required;

/** FlatZinc's three kinds of bounds consistency. Lenlex takes each for `bounds`. */
annotation boundsZ;
annotation boundsR;
annotation boundsD;

/** Any two of \a sets share at most \a k elements. */
predicate atmost_k(int: k, array [$X] of var set of $$E: sets) =
  lenlex_set_system(array1d(sets), 0, k);

/** Any two of \a sets share exactly \a k elements. */
predicate exactly_k(int: k, array [$X] of var set of $$E: sets) =
  lenlex_set_system(array1d(sets), k, k);

/** Any two of \a sets share at least \a k elements. */
predicate atleast_k(int: k, array [$X] of var set of $$E: sets) =
  lenlex_set_system(array1d(sets), k, max([k] ++ [card(ub(s)) | s in array1d(sets)]));

/** No two of \a sets share an element. */
predicate alldisjoint(array [$X] of var set of $$E: sets) =
  lenlex_set_system(array1d(sets), 0, 0);

/** \a a is smaller than \a b, or is as large and holds the least element that only one of them has. */
predicate length_lex_less(var set of $$E: a, var set of $$E: b) = lenlex_length_lex_lt(a, b);

/** \a a equals \a b or precedes it in the length-lex order. */
predicate length_lex_lesseq(var set of $$E: a, var set of $$E: b) = lenlex_length_lex_le(a, b);

/** \a sets ascend in the length-lex order. Neighbours may be equal. */
predicate length_lex_chain(array [$X] of var set of $$E: sets) =
  let {
    array [int] of var set of int: chain = array1d(sets);
  } in forall (i in 2..length(chain)) (lenlex_length_lex_le(chain[i - 1], chain[i]));

% The next two give each argument a type of its own: MiniZinc 2.6.4 cannot match `[]` or `{}` with an enum.

/** Each element of \a x is in one of \a ys. */
predicate subset_of_union(var set of $$E: x, array [$X] of var set of $$F: ys) =
  lenlex_subset_of_union(x, array1d(ys));

/** \a y holds only indices of \a xs, and each element of \a s is in `xs[i]` for some `i` in \a y. */
predicate subset_of_open_union(var set of $$E: s, var set of $$I: y, array [$$J] of var set of $$F: xs) =
  lenlex_subset_of_open_union(s, y, array1d(xs), lenlex_first(index_set(xs)));
