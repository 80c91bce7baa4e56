% The block designs of bibd.mzn as incidence matrices, which lets the breaking stop after some rows.
include "lenlex.mzn";
include "lex2.mzn";

int: v;
int: k;
int: lambda;
% How many rows `lexleader_matrix` checks. With 0 the model has only the standard `lex2`.
int: rows;

int: r = lambda * (v - 1) div (k - 1);
set of int: Block = 1..v * r div k;
array [1..v, Block] of var bool: is_out;

constraint forall (i in 1..v) (sum (b in Block) (is_out[i, b]) = card(Block) - r);
constraint forall (b in Block) (sum (i in 1..v) (is_out[i, b]) = v - k);
constraint forall (i, j in 1..v where i < j) (sum (b in Block) (is_out[i, b] \/ is_out[j, b]) = card(Block) - lambda);
constraint if rows = 0 then lex2(is_out) else lexleader_matrix(is_out, "rows", rows) endif;

solve :: bool_search(array1d(is_out), input_order, indomain_min) satisfy;
