% Steiner system S(t, k, n), after Pekczynski's section 6.2.2: blocks of k points, any two sharing fewer than t.
int: t;
int: k;
int: n;
int: m = product(n - t + 1..n) div product(k - t + 1..k);

array[1..m] of var set of 1..n: block;

constraint forall(x in block)(card(x) = k);
constraint forall(i, j in 1..m where i < j)(card(block[i] intersect block[j]) < t);
% Between sets of one size, this is the thesis's order on their sorted elements.
constraint forall(i in 1..m - 1)(block[i] < block[i + 1]);

solve :: set_search(block, input_order, indomain_min) satisfy;
