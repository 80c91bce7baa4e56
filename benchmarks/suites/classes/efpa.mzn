% Equidistant frequency permutation arrays: v words that each hold every one of q symbols lambda
% times, and differ pairwise in exactly d places.
include "lenlex.mzn";

int: q;
int: lambda;
int: d;
int: v;
% Whether renaming the symbols gives the same array.
bool: renames;

set of int: Place = 1..q * lambda;
array [1..v, Place] of var 1..q: word;

constraint forall (i in 1..v, symbol in 1..q) (sum (j in Place) (word[i, j] = symbol) = lambda);
constraint forall (i, k in 1..v where i < k) (sum (j in Place) (word[i, j] != word[k, j]) = d);
constraint if renames then lexleader_matrix_values(word) else lexleader_matrix(word) endif;

solve :: int_search(array1d(word), input_order, indomain_min) satisfy;
