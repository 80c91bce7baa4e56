% In a league, each team plays once in each round and meets each other team once.
include "all_different.mzn";

int: teams;

% The round in which two teams meet. The diagonal is 0.
array [1..teams, 1..teams] of var 0..teams - 1: meeting;

constraint forall (a in 1..teams) (meeting[a, a] = 0 /\ all_different(meeting[a, ..]));
constraint forall (a, b in 1..teams where a < b) (meeting[a, b] = meeting[b, a]);
