% Constraints that keep one member of each class of symmetric solutions.
%
% All but `lexleader` are weaker here than in Lenlex. They keep the same least member of each class,
% and may keep others too, so they must not be used to count classes.

include "lex_lesseq.mzn";
include "value_precede_chain.mzn";

/** For each row `p` of \a perms, a permutation of the index set of \a x, \a x is lexicographically
  at most `[x[p[i]] | i]`. */
predicate lexleader(array [$$I] of var $$V: x, array [$$P, $$Q] of $$J: perms) =
  lenlex_permutes(perms, index_set(x)) /\
  forall (p in index_set_1of2(perms)) (lex_lesseq(x, [x[perms[p, i]] | i in index_set_2of2(perms)]));

/** Breaks the symmetries in \a generators, and not their products. */
predicate lexleader_group(array [$$I] of var $$V: x, array [$$P, $$Q] of $$J: generators) = lexleader(x, generators);

/** Orders the rows, and the columns. */
predicate lexleader_matrix(array [$$R, $$C] of var $$V: m) = lexleader_matrix(m, "rows", length(m));

/** The same in the \a order "rows" or "snake", which reads every second row backwards. */
predicate lexleader_matrix(array [$$R, $$C] of var $$V: m, string: order, int: row_limit) =
  let {
    int: height = card(index_set_1of2(m));
    int: width = card(index_set_2of2(m));
    array [int, int] of var int: a = array2d(1..height, 1..width, array1d(m));
  } in
    assert(order = "rows" \/ order = "snake", "the order must be \"rows\" or \"snake\", not \(order)") /\
    assert(row_limit >= 0, "the row limit \(row_limit) is negative") /\
    forall (gap in 1..1 + (order = "snake"), i in 1..height - gap) (
      lex_lesseq(
        [a[i, j] | j in lenlex_reading(order, i, 1..width)],
        [a[i + gap, j] | j in lenlex_reading(order, i, 1..width)]
      )
    ) /\
    forall (j in 2..width) (
      lex_lesseq(
        [a[i, lenlex_reading(order, i, j - 1..j)[1]] | i in 1..height],
        [a[i, lenlex_reading(order, i, j - 1..j)[2]] | i in 1..height]
      )
    );

/** Orders the rows, the columns, and the first occurrences of the possible values. */
predicate lexleader_matrix_values(array [$$R, $$C] of var $$V: m) = lexleader_matrix_values(m, "rows", length(m));

/** The same in an \a order, as for `lexleader_matrix`. */
predicate lexleader_matrix_values(array [$$R, $$C] of var $$V: m, string: order, int: row_limit) =
  let {
    array [int] of int: values = [v | v in lenlex_possible_values(array1d(m))];
    array [int] of var int: entries = array1d(m);
    int: width = card(index_set_2of2(m));
  } in
    lexleader_matrix(m, order, row_limit) /\
    if length(values) > 1 then
      value_precede_chain(
        values,
        [entries[(i - 1) * width + j] | i in 1..card(index_set_1of2(m)), j in lenlex_reading(order, i, 1..width)]
      )
    endif;

/** Orders the rows and the columns, and keeps each column at most its image under each of \a generators. */
predicate lexleader_matrix_column_values(array [$$R, $$C] of var $$V: m, array [$$G, $$W] of $$U: generators) =
  lexleader_matrix_column_values(m, generators, "rows", length(m));

/** The same in an \a order, as for `lexleader_matrix`. The images are of the first \a row_limit rows. */
predicate lexleader_matrix_column_values(
  array [$$R, $$C] of var $$V: m, array [$$G, $$W] of $$U: generators, string: order, int: row_limit
) =
  lenlex_permutes(generators, index_set_2of2(generators)) /\
  lexleader_matrix(m, order, row_limit) /\
  forall (g in index_set_1of2(generators), j in index_set_2of2(m)) (
    let {
      array [int] of var int: column = [m[i, j] | i in index_set_1of2(m) where i - min(index_set_1of2(m)) < row_limit];
    } in lex_lesseq(
      column, [entry + sum (v in index_set_2of2(generators)) ((generators[g, v] - v) * (entry = v)) | entry in column]
    )
  );

/** Orders \a sets, and their possible elements by the first set that tells two apart. */
predicate lexleader_sets(array [$X] of var set of $$E: sets) =
  let {
    array [int] of var set of int: chain = array1d(sets);
    array [int] of int: elements = [e | e in array_union([ub(s) | s in chain])];
  } in
    length_lex_chain(chain) /\
    forall (i in 2..length(elements)) (
      lex_lesseq([elements[i] in s | s in chain], [elements[i - 1] in s | s in chain])
    );

% The columns in the order in which row `i`, counting from 1, is read.
function array [int] of int: lenlex_reading(string: order, int: i, set of int: columns) =
  if order = "snake" /\ i mod 2 = 0 then reverse([j | j in columns]) else [j | j in columns] endif;

test lenlex_permutes(array [int, int] of int: perms, set of int: points) =
  forall (p in index_set_1of2(perms)) (
    assert(
      card(index_set_2of2(perms)) = card(points) /\ {perms[p, i] | i in index_set_2of2(perms)} = points,
      "row \(p) is not a permutation of \(points)"
    )
  );

function set of int: lenlex_possible_values(array [int] of var int: x) =
  assert(
    forall (entry in x) (has_bounds(entry)),
    "values can be interchanged only if each variable has a finite domain",
    array_union([dom(entry) | entry in x])
  );
