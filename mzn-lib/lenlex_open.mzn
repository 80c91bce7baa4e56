% Open constraints, which apply to the integers whose indices a set picks.

include "lenlex_builtins.mzn";

/** Chooses how an open constraint is propagated. \a name is "auto", "flow", "partition", "relaxed" or "cost". */
annotation open_method(string: name);

/** \a scope holds only indices of \a x, and the items that it picks all differ. */
predicate open_all_different(var set of $$I: scope, array [$$J] of var $$E: x) =
  lenlex_open_all_different(scope, array1d(x), lenlex_first(index_set(x)));

/** \a scope holds only indices of \a x, and from `low[c]` to `high[c]` of the items that it picks are `cover[c]`. */
predicate open_global_cardinality(
  var set of $$I: scope, array [$$J] of var $$E: x,
  array [$C] of $$F: cover, array [$L] of int: low, array [$H] of int: high
) =
  lenlex_open_global_cardinality(
    scope, array1d(x), lenlex_first(index_set(x)),
    array1d(cover), lenlex_limits(1, length(cover), array1d(low)), lenlex_limits(1, length(cover), array1d(high))
  );

/** \a scopes partition the indices of \a x, and the items that each picks all differ. */
predicate open_all_different_partition(array [$S] of var set of $$I: scopes, array [$$J] of var $$E: x) =
  lenlex_open_all_different_partition(array1d(scopes), array1d(x), lenlex_first(index_set(x)));

/** \a scopes partition the indices of \a x, and `open_global_cardinality` holds for each. \a low and \a high
  have a row for each scope, or one row for them all. */
predicate open_global_cardinality_partition(
  array [$S] of var set of $$I: scopes, array [$$J] of var $$E: x,
  array [$C] of $$F: cover, array [$L] of int: low, array [$H] of int: high
) =
  lenlex_open_global_cardinality_partition(
    array1d(scopes), array1d(x), lenlex_first(index_set(x)), array1d(cover),
    lenlex_limits(length(scopes), length(cover), array1d(low)),
    lenlex_limits(length(scopes), length(cover), array1d(high))
  );

% A row of `width` limits for each of `count` scopes.
function array [int] of int: lenlex_limits(int: count, int: width, array [int] of int: limits) =
  assert(
    length(limits) in {width, count * width},
    "an open global cardinality constraint needs a limit for each value of its cover, or for each scope and value",
    [limits[(i - 1) mod length(limits) + 1] | i in 1..count * width]
  );

predicate lenlex_open_all_different(var set of int: scope, array [int] of var int: x, int: first);
predicate lenlex_open_all_different_reif(var set of int: scope, array [int] of var int: x, int: first, var bool: holds) =
  holds <-> (scope subset first..first + length(x) - 1 /\ lenlex_differ_in(scope, x, first));

predicate lenlex_open_all_different_partition(
  array [int] of var set of int: scopes, array [int] of var int: x, int: first
);
predicate lenlex_open_all_different_partition_reif(
  array [int] of var set of int: scopes, array [int] of var int: x, int: first, var bool: holds
) =
  holds <-> (
    lenlex_share_out(scopes, first..first + length(x) - 1) /\ forall (scope in scopes) (lenlex_differ_in(scope, x, first))
  );

predicate lenlex_open_global_cardinality(
  var set of int: scope, array [int] of var int: x, int: first,
  array [int] of int: cover, array [int] of int: low, array [int] of int: high
);
predicate lenlex_open_global_cardinality_reif(
  var set of int: scope, array [int] of var int: x, int: first,
  array [int] of int: cover, array [int] of int: low, array [int] of int: high, var bool: holds
) =
  holds <-> (scope subset first..first + length(x) - 1 /\ lenlex_counted_in([scope], x, first, cover, low, high));

predicate lenlex_open_global_cardinality_partition(
  array [int] of var set of int: scopes, array [int] of var int: x, int: first,
  array [int] of int: cover, array [int] of int: low, array [int] of int: high
);
predicate lenlex_open_global_cardinality_partition_reif(
  array [int] of var set of int: scopes, array [int] of var int: x, int: first,
  array [int] of int: cover, array [int] of int: low, array [int] of int: high, var bool: holds
) =
  holds <-> (
    lenlex_share_out(scopes, first..first + length(x) - 1) /\ lenlex_counted_in(scopes, x, first, cover, low, high)
  );

predicate lenlex_share_out(array [int] of var set of int: scopes, set of int: indices) =
  forall (scope in scopes) (scope subset indices) /\ forall (i in indices) (sum (scope in scopes) (i in scope) = 1);

predicate lenlex_differ_in(var set of int: scope, array [int] of var int: x, int: first) =
  forall (i, j in index_set(x) where i < j) (first + i - 1 in scope /\ first + j - 1 in scope -> x[i] != x[j]);

predicate lenlex_counted_in(
  array [int] of var set of int: scopes, array [int] of var int: x, int: first,
  array [int] of int: cover, array [int] of int: low, array [int] of int: high
) =
  forall (s in index_set(scopes), c in index_set(cover)) (
    let {
      int: place = (s - 1) * length(cover) + c;
    } in sum (i in index_set(x)) (first + i - 1 in scopes[s] /\ x[i] = cover[c]) in low[place]..high[place]
  );
