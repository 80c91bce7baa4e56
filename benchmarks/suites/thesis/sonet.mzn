% SONET ring design with bandwidth (CSPLib 56), as in figures C.2 to C.4 of Yip's thesis.
include "inverse_set.mzn";
include "lenlex.mzn";
include "lex_lesseq.mzn";

int: nodes;
int: rings;
int: bandwidth;
int: ring_size;
array[int] of 1..nodes: from;
array[int] of 1..nodes: to;
array[int] of int: demand;
set of int: Node = 1..nodes;
set of int: Ring = 1..rings;
set of int: Pair = index_set(demand);

array[Node] of set of Node: adjacent =
  [{to[e] | e in Pair where from[e] = u} union {from[e] | e in Pair where to[e] = u} | u in Node];
array[Node] of int: degree = [card(adjacent[u]) | u in Node];
array[Node] of int: traffic = [sum(e in Pair where u in {from[e], to[e]})(demand[e]) | u in Node];

array[Ring] of var set of Node: nodes_on;
array[Node] of var set of Ring: rings_of;
array[Ring, Pair] of var 0..max(demand): flow;
array[Node] of var 0..rings: ring_count = [card(x) | x in rings_of];
var 0..rings * ring_size: multiplexers;

constraint inverse_set(nodes_on, rings_of);
constraint forall(x in nodes_on)(card(x) <= ring_size);
constraint forall(e in Pair)(atleast_k(1, [rings_of[from[e]], rings_of[to[e]]]));
constraint multiplexers = sum(x in nodes_on)(card(x));
constraint multiplexers = sum(ring_count);
constraint forall(i in 2..rings)(lex_lesseq([u in nodes_on[i] | u in Node], [u in nodes_on[i - 1] | u in Node]));
constraint forall(e in Pair)(sum(col(flow, e)) = demand[e]);
constraint forall(i in Ring, e in Pair)(flow[i, e] > 0 -> from[e] in nodes_on[i] /\ to[e] in nodes_on[i]);
constraint forall(i in Ring)(sum(row(flow, i)) <= bandwidth);

% A node is on no ring without a neighbour (C.12). This drops wasteful solutions, but no optimal one.
constraint forall(u in Node)(subset_of_union(rings_of[u], [rings_of[v] | v in adjacent[u]]));

% A node's rings hold its neighbours (C.13), and the neighbours of any neighbour that is on one ring only.
% The thesis posts the second part during search. Here the set to be covered is a variable.
constraint forall(u in Node)(
  let {
    set of Node: distant = array_union(v in adjacent[u])(adjacent[v]) diff adjacent[u] diff {u};
    var set of adjacent[u] union distant: met;
  } in
    adjacent[u] subset met /\
    forall(w in distant)(w in met <-> exists(v in adjacent[u] intersect adjacent[w])(ring_count[v] = 1)) /\
    subset_of_open_union(met, rings_of[u], nodes_on));

% The implied constraints that the thesis takes from Smith.
constraint forall(x in nodes_on)(card(x) != 1);
constraint forall(u in Node)((ring_size - 1) * ring_count[u] >= degree[u] /\ bandwidth * ring_count[u] >= traffic[u]);
constraint forall(u, v in Node where u < v)(
  let {
    set of Node: around = adjacent[u] union adjacent[v];
    bool: are_small = degree[u] < ring_size /\ degree[v] < ring_size;
  } in
    if v in adjacent[u] then
      (are_small /\ card(around) > ring_size -> ring_count[u] + ring_count[v] >= 3) /\
      (not are_small /\ card(around) >= 2 * ring_size -> ring_count[u] + ring_count[v] >= 4)
    else
      forall(w in adjacent[u] intersect adjacent[v]
        where are_small /\ card(around) >= ring_size - 1 /\ card(around union adjacent[w]) >= 2 * ring_size)(
        ring_count[u] = 1 /\ ring_count[v] = 1 -> ring_count[w] >= 3)
    endif);

solve :: seq_search([
  int_search([multiplexers] ++ ring_count, input_order, indomain_min, complete),
  set_search(rings_of, input_order, indomain_min, complete),
  int_search(array1d(flow), input_order, indomain_min, complete)
]) minimize multiplexers;
