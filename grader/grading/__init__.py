"""One submission to a Result, and a class over an executor."""
