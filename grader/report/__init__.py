"""Result to pages, text and gradebooks. Computes no statistics."""
