% Vans of one size make disjoint rounds, each calling on one customer at a time. Make the rounds long.
% Each van has an open constraint of its own.
include "generator.mzn";

int: horizon = n div k;

array [Resource] of var set of Task: calls_of;
array [Task] of var 1..horizon: time;
var 0..horizon: round_length;

constraint forall (t in Task) (time[t] in some_times(t, 2, horizon));
constraint forall (r in Resource) (open_all_different(calls_of[r], time) :: by_method);
constraint forall (r in Resource) (card(calls_of[r]) = round_length);
constraint alldisjoint(calls_of);
constraint avoid_clashes(calls_of, 3);
constraint length_lex_chain(calls_of);

solve :: seq_search([
  set_search(calls_of, input_order, indomain_min), int_search(time, first_fail, indomain_min)
]) maximize round_length;
