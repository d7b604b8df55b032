"""Submission, case and seed to raw draws: the only code that runs student code."""
