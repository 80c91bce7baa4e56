% Drop the lightest results of a tournament, so that the others have no cycle.
include "globals.mzn";
include "random.mzn";
int: n;
int: E = 4 * n;
array [1..E] of int: winner = [draw(e, 1, 1, n) | e in 1..E];
array [1..E] of int: loser = [(winner[e] + draw(e, 2, 0, n - 2)) mod n + 1 | e in 1..E];
array [1..E] of var bool: kept;
constraint dag(winner, loser, [true | _ in 1..n], kept);
solve minimize sum (e in 1..E) (draw(e, 3, 1, 9) * (1 - kept[e]));
