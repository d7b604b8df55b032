"""R, through Rscript."""
