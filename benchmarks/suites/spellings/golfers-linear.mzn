% Social golfers with linear constraints alone: a variable says that two golfers meet in a week.
int: g;
int: s;
int: w;
int: n = g * s;

array[1..n, 1..w, 1..g] of var 0..1: plays;

constraint forall(p in 1..n, k in 1..w)(sum(plays[p, k, ..]) = 1);
constraint forall(k in 1..w, i in 1..g)(sum(plays[.., k, i]) = s);
constraint forall(p, q in 1..n where p < q)(
  let { array[1..w] of var 0..1: meet } in
  sum(meet) <= 1 /\ forall(k in 1..w, i in 1..g)(meet[k] >= plays[p, k, i] + plays[q, k, i] - 1));

solve satisfy;
