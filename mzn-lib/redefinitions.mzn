% MiniZinc reads this file for every model, so what it declares needs no include.

/** As `relax_and_reconstruct(x, p)`, with \a start as a warm start for \a x. */
annotation relax_and_reconstruct(array [int] of var int: x, int: p, array [int] of int: start);
