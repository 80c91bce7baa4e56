% A knapsack with a random table on three items for each 50 items.
include "table.mzn";
include "items.mzn";

array[1..n] of var 0..1: take;

constraint sum(i in 1..n)(weight[i] * take[i]) <= capacity;
constraint forall(t in 1..n div 50)(
  let {
    set of int: rows = {r | r in 0..7 where chance(3, t, r, 500) \/ r = draw(4, t, 0..7)};
  } in table(
    [take[draw(5, t, k, 1..n)] | k in 1..3],
    array2d(1..card(rows), 1..3, [r div bit mod 2 | r in rows, bit in [1, 2, 4]])
  )
);

solve :: int_search(take, input_order, indomain_max, complete) maximize sum(i in 1..n)(profit[i] * take[i]);
