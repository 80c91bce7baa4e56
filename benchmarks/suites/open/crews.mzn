% Jobs, each with two possible days, shared evenly among crews that do one or two a day.
include "generator.mzn";

int: days = (n + 2 * k - 1) div (2 * k);

array [Resource] of var set of Task: jobs_of;
array [Task] of var 1..days: day;

constraint forall (t in Task) (day[t] in some_times(t, 2, days));
constraint
  open_global_cardinality_partition(jobs_of, day, [d | d in 1..days], [1 | d in 1..days], [2 | d in 1..days])
  :: by_method;
constraint forall (r in Resource) (card(jobs_of[r]) in n div k..(n + k - 1) div k);
constraint avoid_clashes(jobs_of, 5);
constraint length_lex_chain(jobs_of);

solve :: seq_search([
  int_search(day, first_fail, indomain_min), set_search(jobs_of, input_order, indomain_min)
]) satisfy;
