"""Confined processes, whatever runs in them."""
