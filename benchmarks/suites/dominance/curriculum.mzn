% Put courses into periods, after their prerequisites, so that the heaviest period is lightest.
include "random.mzn";
int: n;
int: periods;

array[1..n] of int: credits = [2 * draw(1, c, 1..3) + 3 * (c mod 7 = 0) | c in 1..n];

array[1..n] of var 1..periods: period;

constraint forall(c, d in 1..n where c < d /\ chance(2, c, d, 20))(period[c] < period[d]);
constraint forall(p in 1..periods)(sum(c in 1..n)(period[c] = p) in 2..n div periods + 2);

solve :: int_search(period, first_fail, indomain_min, complete)
  minimize max(p in 1..periods)(sum(c in 1..n)(credits[c] * (period[c] = p)));
