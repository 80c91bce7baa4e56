include "lenlex_graphs.mzn";

% The cost stays an equation, which shows presolve and search what the objective is made of.
predicate fzn_network_flow_cost(
  array [int, 1..2] of int: arcs, array [int] of int: balance, array [int] of int: weight, array [int] of var int: flow,
  var int: total_cost
) =
  let {
    set of int: Arc = index_set_1of2(arcs);
    set of int: Node = index_set(balance);
  } in
    total_cost = sum (a in Arc) (weight[a] * flow[a]) /\
    lenlex_flow_cost(
      lenlex_places([arcs[a, 1] | a in Arc], Node), lenlex_places([arcs[a, 2] | a in Arc], Node), array1d(balance),
      array1d(weight), array1d(flow), total_cost
    );
