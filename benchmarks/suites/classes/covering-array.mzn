% Covering arrays of strength 2: b rows of k symbols out of g, in which any two columns show every pair.
include "lenlex.mzn";

int: k;
int: g;
int: b;
% Whether renaming the symbols, in all columns at once, gives the same array.
bool: renames;

array [1..b, 1..k] of var 0..g - 1: entry;

constraint forall (i, j in 1..k where i < j) (
  let {
    array [1..b, 0..g * g - 1] of var bool: shows = array2d(1..b, 0..g * g - 1, [
      entry[r, i] = pair div g /\ entry[r, j] = pair mod g | r in 1..b, pair in 0..g * g - 1
    ]);
  } in forall (pair in 0..g * g - 1) (sum (r in 1..b) (shows[r, pair]) in 1..b - g * g + 1)
);
% Implied: a symbol is paired with each of the g symbols of another column.
constraint forall (i in 1..k, symbol in 0..g - 1) (sum (r in 1..b) (entry[r, i] = symbol) in g..b - g * (g - 1));
constraint if renames then lexleader_matrix_values(entry) else lexleader_matrix(entry) endif;

solve :: int_search(array1d(entry), input_order, indomain_min) satisfy;
