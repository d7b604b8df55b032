"""Evidence to a cause and a message."""
