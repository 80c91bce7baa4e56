//! The propagators for set systems.
