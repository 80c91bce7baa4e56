% Order scenes to pay actors least. Each is paid from their first day to their last.
include "alldifferent.mzn";
include "random.mzn";
int: n;
int: actors = 8;

array[1..actors] of set of 1..n: scenes = [
  {s | s in 1..n where chance(1, a, s, 300) \/ s = draw(2, a, 1..n)} | a in 1..actors
];

array[1..n] of var 1..n: day;

constraint alldifferent(day);

solve :: int_search(day, smallest, indomain_min, complete)
  minimize sum(a in 1..actors)(draw(3, a, 1..20) * (max(s in scenes[a])(day[s]) - min(s in scenes[a])(day[s]) + 1));
