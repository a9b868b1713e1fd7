//! Reads and writes Petri nets.
