//! Constraints that tie sets to integers and to other sets' elements.
