//! Answers to the child's queries. None repeats text that the child chose, and none is itself a
//! query: a child whose tty echoes sends each answer back, and the two would never stop.

mod capability;
mod device;
mod setting;
