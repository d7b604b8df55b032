"""Draws and a law to evidence, as pure functions."""
