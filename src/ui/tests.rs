//! The panel, worked as an operator works it.
