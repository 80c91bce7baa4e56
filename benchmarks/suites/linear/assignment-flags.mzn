% Jobs for agents of limited capacity, as 0/1 variables.
include "data/assignment.mzn";

array[1..agents, 1..n] of var 0..1: x;
constraint forall(j in 1..n)(sum(col(x, j)) = 1);
constraint forall(a in 1..agents)(sum(j in 1..n)(need[a, j] * x[a, j]) <= capacity[a]);
solve minimize sum(a in 1..agents, j in 1..n)(cost[a, j] * x[a, j]);
