% Balanced incomplete block designs: blocks of k out of v points, with each two points in lambda blocks.
include "lenlex.mzn";

int: v;
int: k;
int: lambda;

int: r = lambda * (v - 1) div (k - 1);
set of int: Block = 1..v * r div k;
array [1..v] of var set of Block: blocks_of;

constraint forall (blocks in blocks_of) (card(blocks) = r);
constraint forall (b in Block) (sum (blocks in blocks_of) (b in blocks) = k);
constraint exactly_k(lambda, blocks_of);
constraint lexleader_sets(blocks_of);

solve :: set_search(blocks_of, input_order, indomain_min) satisfy;
