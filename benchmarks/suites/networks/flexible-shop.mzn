% Jobs of five steps, each of which can run on three of five machines.
include "globals.mzn";
include "random.mzn";
int: n;
set of int: Step = 1..5 * n;
array [Step, 1..3] of int: machine = array2d(Step, 1..3, [(draw(s, 1, 0, 4) + k) mod 5 | s in Step, k in 1..3]);
array [Step, 1..3] of int: time = array2d(Step, 1..3, [draw(s, 1 + k, 3, 20) | s in Step, k in 1..3]);
array [Step] of var 0..100 * n: start;
array [Step] of var 3..20: duration;
array [Step, 1..3] of var opt 0..100 * n: option;
constraint forall (s in Step) (alternative(start[s], duration[s], option[s, ..], time[s, ..]));
constraint forall (m in 0..4) (
  disjunctive([option[s, k] | s in Step, k in 1..3 where machine[s, k] = m], [time[s, k] | s in Step, k in 1..3 where machine[s, k] = m])
);
constraint forall (s in Step where s mod 5 != 0) (start[s] + duration[s] <= start[s + 1]);
solve minimize max (s in Step) (start[s] + duration[s]);
