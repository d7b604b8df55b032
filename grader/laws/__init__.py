"""Named, custom and process laws, and the expression language."""
