% A van leaves the depot, which is stop 1, visits 19 customers and returns. The streets form a grid.
include "circuit.mzn";

set of int: Stop = 1..20;
array [Stop] of int: x = [50, 12, 88, 35, 67, 5, 93, 41, 72, 20, 58, 81, 28, 97, 9, 63, 46, 77, 16, 33];
array [Stop] of int: y = [50, 80, 15, 22, 91, 43, 68, 74, 37, 8, 4, 83, 57, 41, 19, 62, 96, 56, 64, 39];
array [Stop, Stop] of int: distance = array2d(Stop, Stop, [abs(x[a] - x[b]) + abs(y[a] - y[b]) | a, b in Stop]);

% The stop that follows each stop. Together they form one round.
array [Stop] of var Stop: next;
constraint circuit(next);

var int: total = sum (s in Stop) (distance[s, next[s]]);
solve minimize total;

function string: route(int: stop) = if stop = 1 then "1" else "\(stop) " ++ route(fix(next[stop])) endif;
output ["length \(total)\n1 " ++ route(fix(next[1])) ++ "\n"];
