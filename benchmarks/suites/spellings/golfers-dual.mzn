% Social golfers, with the set of groups that each golfer plays in.
int: g;
int: s;
int: w;
int: n = g * s;

array[1..n] of var set of 1..w * g: groups_of;

constraint forall(x in groups_of, k in 1..w)(card(x intersect ((k - 1) * g + 1..k * g)) = 1);
constraint forall(i in 1..w * g)(sum(x in groups_of)(i in x) = s);
constraint forall(p, q in 1..n where p < q)(card(groups_of[p] intersect groups_of[q]) < 2);

solve satisfy;
