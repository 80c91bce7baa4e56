% The cheapest tree from one corner to all places, in which none passes on to more than two, and few to two.
include "globals.mzn";
include "grid.mzn";
array [int] of int: tail = from ++ to;
array [1..2 * E] of var bool: used;
array [1..N] of var 0..2: fan = [sum (a in 1..2 * E where tail[a] = v) (used[a]) | v in 1..N];
constraint dtree(N, 2 * E, tail, to ++ from, 1, [true | _ in 1..N], used);
constraint count (f in fan) (f = 2) <= n;
solve minimize sum (a in 1..2 * E) (draw(a, 3, 1, 20) * used[a]);
