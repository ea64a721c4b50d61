//! ncpanel
#![allow(dead_code)]
mod catalog;
mod diagnostic;
mod dialect;
mod geometry;
mod message;
mod source;
mod toolpath;
