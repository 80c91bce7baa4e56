% Crew pairings, of the shape of those of Hoffman and Padberg (1993): few rows, and many columns of about six flights
% that follow each other closely. The first columns are dear single flights, so that there is a solution.
include "../../dominance/random.mzn";
int: rows;
int: n;

function int: flight(int: j, int: leg) = draw(1, j, -8..rows) + sum(k in 1..leg)(draw(2, j, k, 1..5));
array[1..n] of set of 1..rows: column = [
  if j <= rows then {j} else {flight(j, leg) | leg in 0..draw(3, j, 2..8)} intersect 1..rows endif | j in 1..n
];
array[1..rows] of set of 1..n: covering = [{j | j in 1..n where i in column[j]} | i in 1..rows];
array[1..n] of int: cost = [if j <= rows then 3000 else 300 * card(column[j]) + draw(4, j, 200..2000) endif | j in 1..n];
