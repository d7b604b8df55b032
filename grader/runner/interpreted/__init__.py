"""What R and Octave share: an interpreter that runs a harness of ours, and answers requests through files."""
