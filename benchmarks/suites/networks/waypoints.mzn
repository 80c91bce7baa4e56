% The shortest path between two corners that passes some given places.
include "globals.mzn";
include "grid.mzn";
array [1..N] of var bool: visited;
array [1..E] of var bool: taken;
constraint forall (v in 1..N where draw(v, 2, 1, 6) = 1) (visited[v]);
constraint path(N, E, from, to, 1, N, visited, taken);
solve minimize sum (e in 1..E) (len[e] * taken[e]);
