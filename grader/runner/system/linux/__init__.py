"""The fork server and the confinement of its children."""
