% Fibre must join the exchange, which is place 1, to three customers. The other places are junctions.
include "steiner.mzn";

set of int: Place = 1..7;
set of int: Street = 1..11;
set of Place: customers = {2, 3, 4};
array [Street] of Place: one_end = [1, 1, 1, 5, 5, 5, 6, 6, 7, 7, 2];
array [Street] of Place: other_end = [5, 6, 7, 2, 7, 3, 4, 7, 3, 4, 3];
array [Street] of int: cost = [4, 3, 6, 3, 2, 7, 8, 4, 4, 5, 8];

array [Place] of var bool: joined;
array [Street] of var bool: dug;
var 0..sum(cost): total;

% The streets that are dug form a tree on the places that are joined.
constraint steiner(card(Place), card(Street), one_end, other_end, cost, joined, dug, total);
constraint joined[1] /\ forall (p in customers) (joined[p]);

solve minimize total;

output ["cost \(total)\n" ++ join(" ", ["\(one_end[s])-\(other_end[s])" | s in Street where fix(dug[s])]) ++ "\n"];
