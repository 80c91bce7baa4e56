include "lenlex_integers.mzn";

predicate fzn_bin_packing(int: capacity, array [int] of var int: bin, array [int] of int: weight) =
  if length(bin) = 0 then
    true
  else
    lenlex_bin_packing_capa([capacity | _ in lb_array(bin)..ub_array(bin)], lb_array(bin), array1d(bin), array1d(weight))
  endif;
