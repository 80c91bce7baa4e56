% Accept the most valuable bids that share no item.
include "random.mzn";
int: n;
int: items = 100;

array[1..n] of set of 1..items: bid = subsets(1, n, items, 30);
array[1..n] of int: value = reverse(sort([draw(4, b, 1..100) | b in 1..n]));

array[1..n] of var 0..1: accept;

constraint forall(i in 1..items)(sum(b in 1..n where i in bid[b])(accept[b]) <= 1);

solve :: int_search(accept, input_order, indomain_max, complete) maximize sum(b in 1..n)(value[b] * accept[b]);
