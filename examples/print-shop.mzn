% Six orders are printed, folded and bound, in that order. The shop has one machine for each step.
include "disjunctive.mzn";

enum Order = {Atlas, Brochure, Catalogue, Diary, Essays, Flyers};
set of int: Step = 1..3;
array [Order, Step] of int: minutes = [| 50, 20, 45 | 15, 30, 10 | 40, 35, 55 | 25, 45, 30 | 35, 15, 40 | 10, 25, 5 |];

array [Order, Step] of var 0..sum(minutes): start;

constraint forall (o in Order, s in 1..2) (start[o, s] + minutes[o, s] <= start[o, s + 1]);
% A machine works on one order at a time.
constraint forall (s in Step) (disjunctive(start[.., s], minutes[.., s]));

var int: finish = max (o in Order) (start[o, 3] + minutes[o, 3]);
solve minimize finish;

output ["finished after \(finish) minutes\n"];
output ["\(o) starts its steps at \(start[o, ..])\n" | o in Order];
