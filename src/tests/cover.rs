//! The covering constraints of network design.
