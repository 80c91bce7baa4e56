% A grid of n by n places, with a length for each road between neighbours.
include "random.mzn";
int: n;
int: N = n * n;
array [int] of int: from = [v | v in 1..N where v mod n != 0] ++ [v | v in 1..N - n];
array [int] of int: to = [v + 1 | v in 1..N where v mod n != 0] ++ [v + n | v in 1..N - n];
int: E = length(from);
array [1..E] of int: len = [draw(e, 1, 1, 20) | e in 1..E];
