% Lenlex's open constraints in plain MiniZinc.

/** Ignored: other solvers have one way to propagate them. */
function ann: open_method(string: name) = empty_annotation;

/** \a scope holds only indices of \a x, and the items that it picks all differ. */
predicate open_all_different(var set of $$I: scope, array [$$J] of var $$E: x) =
  lenlex_within(scope, index_set(x)) /\ lenlex_differ_in(scope, x);

/** \a scope holds only indices of \a x, and from `low[c]` to `high[c]` of the items that it picks are `cover[c]`. */
predicate open_global_cardinality(
  var set of $$I: scope, array [$$J] of var $$E: x,
  array [$C] of $$F: cover, array [$L] of int: low, array [$H] of int: high
) =
  lenlex_within(scope, index_set(x)) /\ lenlex_counted_in([scope], x, array1d(cover), array1d(low), array1d(high));

/** \a scopes partition the indices of \a x, and the items that each picks all differ. */
predicate open_all_different_partition(array [$S] of var set of $$I: scopes, array [$$J] of var $$E: x) =
  lenlex_share_out(array1d(scopes), index_set(x)) /\ forall (scope in array1d(scopes)) (lenlex_differ_in(scope, x));

/** \a scopes partition the indices of \a x, and `open_global_cardinality` holds for each. \a low and \a high
  have a row for each scope, or one row for them all. */
predicate open_global_cardinality_partition(
  array [$S] of var set of $$I: scopes, array [$$J] of var $$E: x,
  array [$C] of $$F: cover, array [$L] of int: low, array [$H] of int: high
) =
  lenlex_share_out(array1d(scopes), index_set(x)) /\
  lenlex_counted_in(array1d(scopes), x, array1d(cover), array1d(low), array1d(high));

predicate lenlex_within(var set of int: scope, set of int: indices) =
  forall (i in ub(scope) diff indices) (not (i in scope));

predicate lenlex_share_out(array [int] of var set of int: scopes, set of int: indices) =
  forall (scope in scopes) (lenlex_within(scope, indices)) /\
  forall (i in indices) (sum (scope in scopes) (i in scope) = 1);

function var int: lenlex_count_in(var set of int: scope, array [int] of var int: x, int: value) =
  sum (i in index_set(x)) (i in scope /\ x[i] = value);

% A sum for each value if those are few, and otherwise a clause for each pair.
predicate lenlex_differ_in(var set of int: scope, array [int] of var int: x) =
  if length(x) > 1 /\ forall (item in x) (has_bounds(item)) then
    if card(dom_array(x)) <= length(x) then
      forall (value in dom_array(x)) (lenlex_count_in(scope, x, value) <= 1)
    else
      lenlex_pairs_differ_in(scope, x)
    endif
  else
    lenlex_pairs_differ_in(scope, x)
  endif;

predicate lenlex_pairs_differ_in(var set of int: scope, array [int] of var int: x) =
  forall (i, j in index_set(x) where i < j) (i in scope /\ j in scope -> x[i] != x[j]);

predicate lenlex_counted_in(
  array [int] of var set of int: scopes, array [int] of var int: x,
  array [int] of int: cover, array [int] of int: low, array [int] of int: high
) =
  assert(
    {length(low), length(high)} subset {length(cover), length(scopes) * length(cover)},
    "an open global cardinality constraint needs a limit for each value of its cover, or for each scope and value",
    forall (s in index_set(scopes), c in index_set(cover)) (
      let {
        int: place = (s - 1) * length(cover) + c - 1;
      } in lenlex_count_in(scopes[s], x, cover[c]) in low[place mod length(low) + 1]..high[place mod length(high) + 1]
    )
  );
