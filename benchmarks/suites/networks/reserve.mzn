% The most valuable connected region of a third of the places.
include "globals.mzn";
include "grid.mzn";
array [1..N] of var bool: chosen;
constraint connected(from, to, chosen, [chosen[from[e]] /\ chosen[to[e]] | e in 1..E]);
constraint sum(chosen) <= N div 3;
solve maximize sum (v in 1..N) (draw(v, 2, -10, 12) * chosen[v]);
