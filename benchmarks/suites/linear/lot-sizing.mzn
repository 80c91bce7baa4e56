% Lots of several products on one machine, with set-up costs and times (Trigeiro, Thomas and McClain, 1989).
include "../dominance/random.mzn";
int: products;
int: periods;

array[1..products, 1..periods] of int: demand =
  array2d(1..products, 1..periods, [draw(1, p, t, 0..180) div (1 + (t <= 2)) | p in 1..products, t in 1..periods]);
array[1..products] of int: set_up_time = [draw(2, p, 10..50) | p in 1..products];
int: capacity = (sum(demand) div periods + sum(set_up_time)) * 11 div 10;

array[1..products, 1..periods] of var 0..capacity: made;
array[1..products, 0..periods] of var 0..sum(demand): stock;
array[1..products, 1..periods] of var 0..1: set_up;
constraint forall(p in 1..products)(stock[p, 0] = 0 /\ stock[p, periods] = 0);
constraint forall(p in 1..products, t in 1..periods)(
  stock[p, t - 1] + made[p, t] = demand[p, t] + stock[p, t] /\ made[p, t] <= capacity * set_up[p, t]
);
constraint forall(t in 1..periods)(sum(p in 1..products)(made[p, t] + set_up_time[p] * set_up[p, t]) <= capacity);
solve minimize sum(p in 1..products, t in 1..periods)(draw(3, p, 200..1000) * set_up[p, t] + draw(4, p, 1..5) * stock[p, t]);
