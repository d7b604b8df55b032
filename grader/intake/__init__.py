"""Files, notebooks, zips and LMS downloads to Submission."""
