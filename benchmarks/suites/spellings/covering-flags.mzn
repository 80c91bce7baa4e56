% The fewest blocks that cover all pairs, as a matrix with a flag for each block that is used.
int: v;
int: k;
int: room;

array[1..room, 1..v] of var bool: holds;
array[1..room] of var bool: used;

constraint forall(j in 1..room)(sum(holds[j, ..]) = k * used[j]);
constraint forall(p, q in 1..v where p < q)(exists(j in 1..room)(holds[j, p] /\ holds[j, q]));

solve minimize sum(used);
