% Lets a model that was written for Chuffed's search annotations run as it is.
include "lenlex_search.mzn";

/** All of \a flags must be true. If they cannot be, the solver names some that are to blame. */
annotation assume(array [int] of var bool: flags);
