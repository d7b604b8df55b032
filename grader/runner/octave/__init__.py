"""MATLAB-style code, through GNU Octave."""
