% Which sites should get a fire station, so that all twelve districts are within reach at the least cost?
include "lenlex.mzn";

enum Site = {Airport, Bridge, Centre, Docks, Estate, Forest, Gate, Hill};
set of int: District = 1..12;
array [Site] of set of District: reaches =
    [{1, 2, 5}, {2, 3, 6, 7}, {5, 6, 7, 10, 11}, {3, 4, 8}, {7, 8, 11, 12}, {1, 5, 9}, {9, 10}, {4, 8, 12}];
array [Site] of int: cost = [5, 7, 12, 4, 8, 4, 3, 6];

var set of Site: built;

% Each district is reached from some site that is built.
constraint subset_of_open_union(District, built, reaches);

var int: total = sum (s in built) (cost[s]);
solve minimize total;

output ["cost \(total)\n\(built)\n"];
