% Seeded data that is the same under every MiniZinc, unlike that of `uniform`.
int: seed;

function int: stir(int: x) = ((x * x + 1013904223) mod 2147483647 * 48271 + x) mod 2147483647;

% Number (i, j) of a stream, evenly from `range`.
function int: draw(int: stream, int: i, int: j, set of int: range) =
  min(range) + stir(stir(stir(stir(7919 * seed + stream) + i) + j)) mod card(range);
function int: draw(int: stream, int: i, set of int: range) = draw(stream, i, 0, range);

function bool: chance(int: stream, int: i, int: j, int: per_mille) = draw(stream, i, j, 1..1000) <= per_mille;

% A subset of 1..m for each of 1..n. Each subset has an element, and each element is in two subsets.
function array[int] of set of int: subsets(int: stream, int: n, int: m, int: per_mille) = [
  {e | e in 1..m where chance(stream, i, e, per_mille) \/ e = draw(stream + 1, i, 1..m) \/
    (i - draw(stream + 2, e, 1..n)) mod (n div 2) = 0}
  | i in 1..n
];
