% Items pick from an array of constant sets.

int: n;
array [1..n] of set of 1..n: choices = [{i, 1 + i * 7 mod n, 1 + i * 13 mod n} | i in 1..n];
array [1..10] of var 1..n: x;
array [1..10] of var set of 1..n: s;
constraint forall (i in 1..10) (s[i] = choices[x[i]] /\ not (i in s[i]));
solve :: int_search(x, input_order, indomain_min) satisfy;
