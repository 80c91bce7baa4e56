% Equidistant codes: m words of n symbols around a circle of four, any two at Lee distance exactly c.
include "lenlex.mzn";

int: n;
int: c;
int: m;

array [1..m, 1..n] of var 0..3: word;

% Under the Gray map, a Lee distance is a Hamming distance.
function var int: distance(var int: a, var int: b) = ((a >= 2) != (b >= 2)) + ((a in 1..2) != (b in 1..2));

constraint forall (i, k in 1..m where i < k) (sum (j in 1..n) (distance(word[i, j], word[k, j])) = c);
% Each column may be rotated and reflected on its own.
constraint lexleader_matrix_column_values(word, array2d(1..2, 0..3, [1, 2, 3, 0,  0, 3, 2, 1]));

solve :: int_search(array1d(word), input_order, indomain_min) satisfy;
