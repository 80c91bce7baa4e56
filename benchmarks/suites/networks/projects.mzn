% Projects of four optional tasks on two machines. Each needs three of them, and pays for its span and its end.
include "globals.mzn";
include "random.mzn";
int: n;
array [1..n, 1..4] of int: time = array2d(1..n, 1..4, [draw(p, t, 2, 12) | p in 1..n, t in 1..4]);
array [1..n, 1..4] of var opt 0..24 * n: task;
array [1..n] of var 0..24 * n: start;
array [1..n] of var 0..24 * n: length;
constraint forall (p in 1..n) (span(start[p], length[p], task[p, ..], time[p, ..]) /\ sum (t in 1..4) (occurs(task[p, t])) >= 3);
constraint forall (m in 0..1) (
  disjunctive([task[p, t] | p in 1..n, t in 1..4 where t mod 2 = m], [time[p, t] | p in 1..n, t in 1..4 where t mod 2 = m])
);
solve minimize sum (p in 1..n) (start[p] + 3 * length[p]);
