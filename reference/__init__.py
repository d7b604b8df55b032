"""Reference methods: plain functions of a source of uniforms."""
