//! Families of sets with limits on every pairwise intersection.
