"""The libraries' randomness, rewired inside a student's process to the supplied stream."""
