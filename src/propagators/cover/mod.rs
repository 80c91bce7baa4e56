//! Sets that must be covered by a union of others.
