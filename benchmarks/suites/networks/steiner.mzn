% The shortest roads that join a quarter of the places.
include "globals.mzn";
include "grid.mzn";
array [1..N] of var bool: visited;
array [1..E] of var bool: built;
var 0..sum(len): total;
constraint forall (v in 1..N where draw(v, 2, 1, 4) = 1) (visited[v]);
constraint steiner(N, E, from, to, len, visited, built, total);
solve minimize total;
