"""The parts of the Gradescope autograder that run on Gradescope."""
