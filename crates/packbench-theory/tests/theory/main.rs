//! Adversaries, games, `verify`, `hunt` and certificates.

mod adversaries;
mod certificates;
mod games;
mod hunt;
mod verify;
