% Tasks with release times, each given to one of three crews of four.
include "globals.mzn";
include "random.mzn";
int: n;
array [1..n] of int: time = [draw(t, 1, 5, 30) | t in 1..n];
array [1..n] of int: need = [draw(t, 2, 1, 3) | t in 1..n];
array [1..n] of var 0..150: start;
array [1..n] of var 1..3: crew;
constraint forall (t in 1..n) (start[t] >= draw(t, 3, 0, 30));
constraint forall (c in 1..3) (cumulative([if crew[t] = c then start[t] else <> endif | t in 1..n], time, need, 4));
solve minimize max (t in 1..n) (start[t] + time[t]);
