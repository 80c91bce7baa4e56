% Generalised assignment of type C (Martello and Toth, 1981; Chu and Beasley, 1997).
include "../../dominance/random.mzn";
int: agents;
int: n;

array[1..agents, 1..n] of int: need = array2d(1..agents, 1..n, [draw(1, a, j, 5..25) | a in 1..agents, j in 1..n]);
array[1..agents, 1..n] of int: cost = array2d(1..agents, 1..n, [draw(2, a, j, 10..50) | a in 1..agents, j in 1..n]);
array[1..agents] of int: capacity = [sum(row(need, a)) * 4 div (5 * agents) | a in 1..agents];
