% Fill the slots of machines with components of distinct types, some of which exclude each other.
include "random.mzn";
int: machines;
int: slots;
int: types = 2 * slots + 2;

% Stock and conflicts are those of one random filling, so that there is a solution.
array[1..machines] of set of 1..types: filling = [
  array2set(sort_by(1..types, [draw(1, m, t, 1..100000) | t in 1..types])[1..slots]) | m in 1..machines
];
array[1..types] of int: stock = [sum(m in 1..machines)(t in filling[m]) | t in 1..types];
test clash(int: t, int: u) = chance(2, t, u, 200) /\ not exists(m in 1..machines)({t, u} subset filling[m]);

array[1..machines, 1..types] of var 0..1: has;

constraint forall(m in 1..machines)(sum(has[m, ..]) = slots);
constraint forall(t in 1..types)(sum(has[.., t]) = stock[t]);
constraint forall(t, u in 1..types where t < u /\ clash(t, u), m in 1..machines)(has[m, t] = 0 \/ has[m, u] = 0);

solve :: int_search(array1d(has), input_order, indomain_max, complete)
  maximize sum(m in 1..machines, t in 1..types)(draw(3, m, t, 1..100) * has[m, t]);
