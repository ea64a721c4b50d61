//! The control, driven with a simulated clock.
