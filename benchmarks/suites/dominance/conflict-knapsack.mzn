% A knapsack in which 0.2% of the pairs of items exclude each other.
include "items.mzn";

array[1..n] of var 0..1: take;

constraint sum(i in 1..n)(weight[i] * take[i]) <= capacity;
constraint forall(i, j in 1..n where i < j /\ chance(3, i, j, 2))(take[i] = 0 \/ take[j] = 0);

solve :: int_search(take, input_order, indomain_max, complete) maximize sum(i in 1..n)(profit[i] * take[i]);
