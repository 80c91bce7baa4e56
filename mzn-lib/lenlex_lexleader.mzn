% Constraints that keep one member of each class of symmetric solutions. They cannot be reified.

/** For each row `p` of \a perms, a permutation of the index set of \a x, \a x is lexicographically
  at most `[x[p[i]] | i]`. */
predicate lexleader(array [$$I] of var $$V: x, array [$$P, $$Q] of $$J: perms) =
  lenlex_lexleader(x, lenlex_least(index_set(x)), lenlex_permutation_rows(perms, length(x)));

/** The same for every permutation that the rows of \a generators generate: \a x is the least of its orbit. */
predicate lexleader_group(array [$$I] of var $$V: x, array [$$P, $$Q] of $$J: generators) =
  lenlex_lexleader_group(x, lenlex_least(index_set(x)), lenlex_permutation_rows(generators, length(x)));

/** No reordering of its rows and columns makes \a m smaller, read row by row. */
predicate lexleader_matrix(array [$$R, $$C] of var $$V: m) = lexleader_matrix(m, "rows", length(m));

/** The same in the \a order "rows" or "snake", which reads every second row backwards. It is
  complete only for the first \a row_limit rows; the others are merely ordered. */
predicate lexleader_matrix(array [$$R, $$C] of var $$V: m, string: order, int: row_limit) =
  lenlex_lexleader_matrix(array1d(m), card(index_set_2of2(m)), lenlex_order_code(order), row_limit);

/** No reordering of its rows and columns and renaming of its possible values makes \a m smaller. */
predicate lexleader_matrix_values(array [$$R, $$C] of var $$V: m) = lexleader_matrix_values(m, "rows", length(m));

/** The same with an \a order and a \a row_limit, as for `lexleader_matrix`. */
predicate lexleader_matrix_values(array [$$R, $$C] of var $$V: m, string: order, int: row_limit) =
  lenlex_lexleader_matrix_values(
    array1d(m), card(index_set_2of2(m)), lenlex_order_code(order), row_limit,
    lenlex_possible_values(array1d(m))
  );

/** No reordering of its rows and columns makes \a m smaller, even if the values of each column are
  mapped by a member of its own from a group. Generator `g` maps the value `v` to `generators[g, v]`. */
predicate lexleader_matrix_column_values(array [$$R, $$C] of var $$V: m, array [$$G, $$W] of $$U: generators) =
  lexleader_matrix_column_values(m, generators, "rows", length(m));

/** The same with an \a order and a \a row_limit, as for `lexleader_matrix`. */
predicate lexleader_matrix_column_values(
  array [$$R, $$C] of var $$V: m, array [$$G, $$W] of $$U: generators, string: order, int: row_limit
) =
  lenlex_lexleader_matrix_column_values(
    array1d(m), card(index_set_2of2(m)), lenlex_order_code(order), row_limit,
    card(index_set_2of2(generators)), lenlex_least(index_set_2of2(generators)), array1d(generators)
  );

/** No reordering of \a sets and renaming of their possible elements makes the list smaller, set by
  set in the length-lex order. */
predicate lexleader_sets(array [$X] of var set of $$E: sets) =
  lenlex_lexleader_sets(array1d(sets), array_union([ub(s) | s in array1d(sets)]));

% What reaches the solver. Matrices come row by row, and permutations are of `first..`.

predicate lenlex_lexleader(array [int] of var int: x, int: first, array [int] of int: perms);
predicate lenlex_lexleader_group(array [int] of var int: x, int: first, array [int] of int: generators);
predicate lenlex_lexleader_matrix(array [int] of var int: m, int: width, int: order, int: row_limit);
predicate lenlex_lexleader_matrix_values(
  array [int] of var int: m, int: width, int: order, int: row_limit, set of int: values
);
predicate lenlex_lexleader_matrix_column_values(
  array [int] of var int: m, int: width, int: order, int: row_limit,
  int: value_count, int: first, array [int] of int: generators
);
predicate lenlex_lexleader_sets(array [int] of var set of int: sets, set of int: elements);

function int: lenlex_least(set of int: indices) = if card(indices) = 0 then 1 else min(indices) endif;

function int: lenlex_order_code(string: order) =
  assert(order = "rows" \/ order = "snake", "the order must be \"rows\" or \"snake\", not \(order)", order = "snake");

function array [int] of int: lenlex_permutation_rows(array [int, int] of int: perms, int: n) =
  assert(
    length(perms) = 0 \/ card(index_set_2of2(perms)) = n,
    "each permutation needs \(n) entries, one for each variable, not \(card(index_set_2of2(perms)))",
    array1d(perms)
  );

function set of int: lenlex_possible_values(array [int] of var int: x) =
  assert(
    forall (entry in x) (has_bounds(entry)),
    "values can be interchanged only if each variable has a finite domain",
    array_union([dom(entry) | entry in x])
  );
