% Pack orders into slabs of a few sizes, at most two colours in each, with the least waste.
include "bin_packing_load.mzn";
include "random.mzn";
int: n;
int: slabs = n div 2 + 2;

set of int: sizes = {0, draw(1, 1, 17..24), draw(1, 2, 31..44)};
array[1..n] of int: weight = reverse(sort([draw(2, o, 3..15) | o in 1..n]));
array[1..n] of int: colour = [draw(3, o, 1..2 * n) | o in 1..n];
array[0..max(sizes)] of int: waste = array1d(0..max(sizes), [min(s in sizes where s >= l)(s - l) | l in 0..max(sizes)]);

array[1..n] of var 1..slabs: slab;
array[1..slabs] of var 0..max(sizes): load;

constraint bin_packing_load(load, slab, weight);
constraint forall(s in 1..slabs)(
  sum(c in array2set(colour))(exists(o in 1..n where colour[o] = c)(slab[o] = s)) <= 2
);

solve :: int_search(slab, first_fail, indomain_min, complete) minimize sum(s in 1..slabs)(waste[load[s]]);
