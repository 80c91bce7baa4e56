% Lenlex's library in plain MiniZinc, so that a model written for Lenlex runs on any solver:
%
%   minizinc --solver chuffed -I share/minizinc/portable model.mzn

include "lenlex_formula.mzn";
include "lenlex_lexleader.mzn";
include "lenlex_open.mzn";

/** Ignored: other solvers have one kind of set variable. */
function ann: set_domain(string: name) = empty_annotation;

/** The standard choice nearest to the set with the fewest elements: the one with the most left open. */
ann: fewest_required = anti_first_fail;

/** Without the warm start, which not every solver takes as a third argument. */
annotation relax_and_reconstruct(array [int] of var int: x, int: p, array [int] of int: start) =
  relax_and_reconstruct(x, p);

/** The standard strength nearest to each of FlatZinc's three kinds of bounds consistency. */
ann: boundsZ = bounds;
ann: boundsR = bounds;
ann: boundsD = bounds;

/** Any two of \a sets share at most \a k elements. */
predicate atmost_k(int: k, array [$X] of var set of $$E: sets) =
  forall (shared in lenlex_overlaps(array1d(sets))) (shared <= k);

/** Any two of \a sets share exactly \a k elements. */
predicate exactly_k(int: k, array [$X] of var set of $$E: sets) =
  forall (shared in lenlex_overlaps(array1d(sets))) (shared = k);

/** Any two of \a sets share at least \a k elements. */
predicate atleast_k(int: k, array [$X] of var set of $$E: sets) =
  forall (shared in lenlex_overlaps(array1d(sets))) (shared >= k);

/** No two of \a sets share an element. */
predicate alldisjoint(array [$X] of var set of $$E: sets) = atmost_k(0, sets);

/** \a a is smaller than \a b, or is as large and holds the least element that only one of them has. */
predicate length_lex_less(var set of $$E: a, var set of $$E: b) = lenlex_precedes(a, b, false);

/** \a a equals \a b or precedes it in the length-lex order. */
predicate length_lex_lesseq(var set of $$E: a, var set of $$E: b) = lenlex_precedes(a, b, true);

/** \a sets ascend in the length-lex order. Neighbours may be equal. */
predicate length_lex_chain(array [$X] of var set of $$E: sets) =
  let {
    array [int] of var set of int: chain = array1d(sets);
  } in forall (i in 2..length(chain)) (lenlex_precedes(chain[i - 1], chain[i], true));

% The next two give each argument a type of its own: MiniZinc 2.6.4 cannot match `[]` or `{}` with an enum.

/** Each element of \a x is in one of \a ys. */
predicate subset_of_union(var set of $$E: x, array [$X] of var set of $$F: ys) =
  forall (e in ub(x)) (e in x -> exists (y in array1d(ys)) (e in y));

/** \a y holds only indices of \a xs, and each element of \a s is in `xs[i]` for some `i` in \a y. */
predicate subset_of_open_union(var set of $$E: s, var set of $$I: y, array [$$J] of var set of $$F: xs) =
  forall (i in ub(y) diff index_set(xs)) (not (i in y)) /\
  forall (e in ub(s)) (e in s -> exists (i in index_set(xs)) (i in y /\ e in xs[i]));

% How many elements each pair of sets shares.
function array [int] of var int: lenlex_overlaps(array [int] of var set of int: sets) =
  [card(sets[i] intersect sets[j]) | i, j in index_set(sets) where i < j];

% Spelled out on memberships, because solvers disagree about `<` on sets. `on_tie` is the answer for equal sets.
function var bool: lenlex_precedes(var set of int: a, var set of int: b, bool: on_tie) =
  card(a) <= card(b) /\ (card(a) < card(b) \/ lenlex_leads(a, b, on_tie));

% Whether `a` holds the least element that only one of the sets has.
function var bool: lenlex_leads(var set of int: a, var set of int: b, bool: on_tie) :: promise_total =
  let {
    array [int] of int: elements = [e | e in ub(a) union ub(b)];
    int: n = length(elements);
    % The answer if the sets agree on the elements before each.
    array [1..n + 1] of var bool: leads;
    constraint leads[n + 1] = on_tie;
    constraint forall (i in 1..n) (
      let {
        var bool: in_a = elements[i] in a;
        var bool: in_b = elements[i] in b;
      } in leads[i] = ((in_a /\ not in_b) \/ (in_a = in_b /\ leads[i + 1]))
    );
  } in leads[1];
