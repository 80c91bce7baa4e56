% What Lenlex adds to MiniZinc. A model gets it with `include "lenlex.mzn";`.

/** Chooses what the solver keeps of a set variable, or of each one in an array. \a name is "auto",
  "bounds", "card", "length-lex" or "hybrid". It overrides the flag `--set-domain`. */
annotation set_domain(string: name);
