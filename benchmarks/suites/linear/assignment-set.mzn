% Jobs for agents of limited capacity, as a set for each agent.
include "globals.mzn";
include "data/assignment.mzn";

array[1..agents] of var set of 1..n: jobs;
constraint partition_set(jobs, 1..n);
constraint forall(a in 1..agents)(sum(j in jobs[a])(need[a, j]) <= capacity[a]);
solve minimize sum(a in 1..agents, j in jobs[a])(cost[a, j]);
