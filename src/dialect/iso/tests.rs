//! ISO
