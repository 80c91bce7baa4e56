% What the reified integer globals share. A verdict is posted at the root, and must admit every assignment: one
% that is out of range only makes `holds` false.
%
% A reified `all_different` stays decomposed. On three random instances, a native form beside it was 2 to 9 times
% slower.

include "lenlex_integers.mzn";

% The value of `low..high` that is nearest to `x`.
function var int: lenlex_clamp(var int: x, int: low, int: high) :: promise_total =
  if has_bounds(x) /\ low <= lb(x) /\ ub(x) <= high then
    x
  else
    let { var low..high: nearest = max(low, min(high, x)); } in nearest
  endif;

% `holds` is whether the automaton accepts `xs`. It becomes the last symbol of a word for a larger automaton,
% so that the constraint stays native. That one has a symbol more on each side of the alphabet, which stands for
% all values out there, and then the two verdicts "rejected" and "accepted".
predicate lenlex_regular_verdict(
  array [int] of var int: xs, int: states, set of int: alphabet, array [int, int] of int: transitions, int: initial,
  set of int: accepting, var bool: holds
) =
  let {
    int: below = min(alphabet) - 1;
    int: above = max(alphabet) + 1;
    int: rejected = states + 1;
    int: done = states + 2;
    array [int] of int: table = [
      if state = done then 0
      elseif symbol > above then done * bool2int((state in accepting) = (symbol = above + 2))
      elseif state = rejected \/ not (symbol in alphabet) then rejected
      elseif transitions[state, symbol] = 0 then rejected
      else transitions[state, symbol] endif
    | state in 1..done, symbol in below..above + 2];
    array [int] of var int: word = [lenlex_clamp(x, below, above) | x in xs] ++ [above + 1 + bool2int(holds)];
  } in lenlex_regular(word, below, card(alphabet) + 4, table, initial, {done});

% `holds` is whether `xs` spells a path from node 1 to node 0.
predicate lenlex_path_verdict(
  array [int] of var int: xs, array [int] of int: level,
  array [int] of int: from, array [int] of set of int: label, array [int] of int: to, var bool: holds
) =
  let {
    array [0..length(level)] of var bool: is_reached;
  } in
    holds = is_reached[0] /\
    forall (node in 0..length(level)) (
      is_reached[node] = (node = 1 \/ exists (edge in index_set(to) where to[edge] = node) (
        is_reached[from[edge]] /\ xs[level[from[edge]]] in label[edge]
      ))
    );

% `holds` is whether `least` or more nodes are not their own successors, and those form one cycle. A walk from the
% first of them must come back after as many steps as there are such nodes, and no sooner.
predicate lenlex_cycle_verdict(array [int] of var int: successors, int: least, var bool: holds) =
  if length(successors) = 0 then holds else
    let {
      set of int: nodes = index_set(successors);
      array [nodes] of var nodes: next = array1d(nodes, [lenlex_clamp(x, min(nodes), max(nodes)) | x in successors]);
      var int: size = sum (node in nodes) (next[node] != node);
      array [0..card(nodes)] of var nodes: walk;
    } in
      walk[0] = min (node in nodes) (node + (max(nodes) - node) * bool2int(next[node] = node)) /\
      forall (step in 1..card(nodes)) (walk[step] = next[walk[step - 1]]) /\
      holds = (
        size >= least /\ forall (x in successors) (x in nodes) /\
        forall (step in 1..card(nodes)) (step > size \/ (walk[step] = walk[0]) = (step = size))
      )
  endif;

% `holds` is whether `xs` is one of `rows`, which follow each other.
predicate lenlex_row_verdict(array [int] of var int: xs, array [int] of int: rows, var bool: holds) =
  let {
    int: width = length(xs);
    array [int] of int: offsets = [row * width | row in 0..length(rows) div max(width, 1) - 1];
  } in
    if width = 0 then
      holds
    elseif width = 1 then
      holds = (xs[1] in array2set(rows))
    elseif lenlex_fits(xs, 1, 10000) then
      lenlex_listed_verdict(xs, rows, offsets, holds)
    else
      holds = exists (offset in offsets) (forall (i in 1..width) (xs[i] = rows[offset + i]))
    endif;

% Whether the variables from `xs[first]` on have at most `room` assignments.
test lenlex_fits(array [int] of var int: xs, int: first, int: room) =
  if first > length(xs) then true
  elseif not has_bounds(xs[first]) then false
  elseif dom_size(xs[first]) > room then false
  else lenlex_fits(xs, first + 1, room div max(dom_size(xs[first]), 1)) endif;

% The same as `lenlex_row_verdict`, by a table of all assignments with a column for the answer. That is domain
% consistent whichever the answer is. Assignments are numbered in mixed radix.
predicate lenlex_listed_verdict(
  array [int] of var int: xs, array [int] of int: rows, array [int] of int: offsets, var bool: holds
) =
  let {
    int: width = length(xs);
    array [int] of set of int: domains = [dom(x) | x in xs];
    array [int] of int: values = [value | domain in domains, value in domain];
    array [int] of int: starts = [1 + sum (j in 1..i - 1) (card(domains[j])) | i in 1..width];
    array [int] of int: strides = [product (j in i + 1..width) (card(domains[j])) | i in 1..width];
    set of int: listed = {
      sum (i in 1..width) (strides[i] * card(domains[i] intersect min(domains[i])..rows[offset + i] - 1))
    | offset in offsets where forall (i in 1..width) (rows[offset + i] in domains[i])};
  } in
    lenlex_table(xs ++ [bool2int(holds)], [
      if i > width then bool2int(number in listed)
      else values[starts[i] + number div strides[i] mod card(domains[i])] endif
    | number in 0..strides[1] * card(domains[1]) - 1, i in 1..width + 1]);
