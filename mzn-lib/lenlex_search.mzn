% Search annotations that Lenlex shares with Chuffed.

/** Runs each of \a search to its end. The next is the one whose variable in \a x is preferred by \a select. */
annotation priority_search(array [int] of var int: x, array [int] of ann: search, ann: select, ann: explore);

/** Chooses any variable, at random. */
annotation random_order;

/** Chooses the variable with the least upper bound. */
annotation smallest_largest;

/** Chooses the variable with the greatest lower bound. */
annotation largest_smallest;
