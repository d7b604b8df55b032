"""From a student's files to the function, running as little else as possible."""
