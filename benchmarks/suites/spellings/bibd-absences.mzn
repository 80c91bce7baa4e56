% A block design, with a Boolean that says that a point is missing from a block.
int: v;
int: k;
int: lambda;
int: b = lambda * v * (v - 1) div (k * (k - 1));

array[1..v, 1..b] of var bool: absent;

constraint forall(j in 1..b)(sum(absent[.., j]) = v - k);
constraint forall(p, q in 1..v where p < q)(sum(j in 1..b)(absent[p, j] \/ absent[q, j]) = b - lambda);

solve satisfy;
