% The cheapest flow across a grid, in which some pairs of pipes cannot both be used.
include "globals.mzn";
include "grid.mzn";
array [1..E] of var 0..30: flow;
array [1..N] of int: supply = [if v <= n div 2 then 9 elseif v > N - n div 2 then -9 else 0 endif | v in 1..N];
var 0..30 * sum(len): cost;
constraint network_flow_cost(array2d(1..E, 1..2, [if k = 1 then from[e] else to[e] endif | e in 1..E, k in 1..2]), supply, len, flow, cost);
constraint forall (k in 1..E div 3) (flow[draw(k, 4, 1, E)] = 0 \/ flow[draw(k, 5, 1, E)] = 0);
solve minimize cost;
