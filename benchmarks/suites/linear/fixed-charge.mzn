% Fixed-charge transportation, with the ranges of Roberti, Bartolini and Mingozzi (2015): a route costs from 200 to
% 800 if it is used at all. The supply is a tenth above the demand.
include "../dominance/random.mzn";
int: n;

array[1..n] of int: demand = [draw(1, j, 1..20) | j in 1..n];
array[1..n] of int: share = [draw(2, i, 1..20) | i in 1..n];
array[1..n] of int: supply = [1 + share[i] * sum(demand) * 11 div (10 * sum(share)) | i in 1..n];

array[1..n, 1..n] of var 0..20: flow;
constraint forall(i in 1..n)(sum(row(flow, i)) <= supply[i]);
constraint forall(j in 1..n)(sum(col(flow, j)) = demand[j]);
solve minimize sum(i, j in 1..n)(draw(3, i, j, 200..800) * (flow[i, j] > 0) + draw(4, i, j, 1..20) * flow[i, j]);
