//! The state space as a graph that can be looked at, and what can be read off it.

mod counts;
mod cycles;
mod home;
mod levels;
mod listing;
mod profile;
mod space;
#[cfg(test)]
mod tests;

pub use self::counts::count_states;
pub use self::home::Home;
pub use self::levels::Level;
pub use self::listing::NoGraph;
pub use self::profile::{Profile, profile};
pub use self::space::{StateSpace, state_space};
