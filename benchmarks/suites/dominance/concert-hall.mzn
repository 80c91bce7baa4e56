% Give events a large enough hall, or none (0), for the most profit.
include "alldifferent_except_0.mzn";
include "random.mzn";
int: n;
int: halls = 10;

array[1..halls] of int: capacity = sort([draw(1, h, 200..1000) | h in 1..halls]);
array[1..n] of int: start = [min(draw(2, e, 1..100), draw(3, e, 1..100)) | e in 1..n];
array[1..n] of int: end = [max(draw(2, e, 1..100), draw(3, e, 1..100)) | e in 1..n];
array[1..n] of int: audience = [draw(4, e, 200..1000) | e in 1..n];
array[1..n] of int: profit = [draw(5, e, 10..30) * (end[e] - start[e] + 1) | e in 1..n];

array[1..n] of var 0..halls: hall;

constraint forall(e in 1..n, h in 1..halls where capacity[h] < audience[e])(hall[e] != h);
constraint forall(t in {start[e] | e in 1..n})(
  alldifferent_except_0([hall[e] | e in 1..n where start[e] <= t /\ t <= end[e]])
);

solve :: int_search(sort_by(hall, [-p | p in profit]), input_order, indomain_max, complete)
  maximize sum(e in 1..n)(profit[e] * (hall[e] > 0));
