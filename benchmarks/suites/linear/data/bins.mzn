% The uniform class of Falkenauer (1996): weights from 20 to 100, in bins of 150.
include "../../dominance/random.mzn";
int: n;

int: capacity = 150;
array[1..n] of int: weight = [draw(1, i, 20..100) | i in 1..n];
int: bins = sum(weight) * 5 div (4 * capacity);
