% Tasks of unit length, each with three possible times, on identical machines. Finish early.
include "generator.mzn";

int: horizon = 3 * n div (2 * k);

array [Resource] of var set of Task: tasks_of;
array [Task] of var 1..horizon: time;
var 1..horizon: makespan;

% The earlier times are the more popular.
constraint forall (t in Task) (time[t] in some_times(t, 2, horizon) union {draw(3, t, 0, n div k) + 1});
constraint open_all_different_partition(tasks_of, time) :: by_method;
constraint avoid_clashes(tasks_of, 10);
constraint forall (t in Task) (time[t] <= makespan);
constraint length_lex_chain(tasks_of);

solve :: seq_search([
  int_search(time, first_fail, indomain_min), set_search(tasks_of, input_order, indomain_min)
]) minimize makespan;
