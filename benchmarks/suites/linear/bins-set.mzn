% The fewest bins, each as a set of items.
include "globals.mzn";
include "data/bins.mzn";

array[1..bins] of var set of 1..n: content;
constraint partition_set(content, 1..n);
constraint forall(b in 1..bins)(sum(i in content[b])(weight[i]) <= capacity);
solve minimize sum(b in 1..bins)(card(content[b]) > 0);
