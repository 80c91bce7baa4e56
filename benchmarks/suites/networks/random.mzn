% Pseudo-random data, the same on every solver and version of MiniZinc.
int: seed;
function int: mix(int: x) = ((x * x + 12345) mod 1000003 * 7919 + x) mod 1000003;
function int: draw(int: a, int: b, int: low, int: high) =
  low + mix(mix(mix(seed) + a) + 31 * b) mod (high - low + 1);
