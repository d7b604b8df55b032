"""YAML to Assignment, with errors that name the line."""
