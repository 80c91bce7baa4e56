% More orders than identical lines can make, each with two possible times. Turn down the fewest.
include "generator.mzn";

int: horizon = 9 * n div (10 * k);

array [Resource] of var set of Task: orders_of;
var set of Task: declined;
array [Task] of var 1..horizon: time;

constraint forall (t in Task) (time[t] in some_times(t, 2, horizon));
constraint
  open_global_cardinality_partition(
    orders_of ++ [declined], time, [h | h in 1..horizon],
    [0 | h in 1..horizon], [if r <= k then 1 else n endif | r in 1..k + 1, h in 1..horizon]
  ) :: by_method;
constraint avoid_clashes(orders_of, 10);
constraint length_lex_chain(orders_of);

solve :: seq_search([
  set_search([declined], input_order, outdomain_min), int_search(time, first_fail, indomain_min),
  set_search(orders_of, input_order, indomain_min)
]) minimize card(declined);
