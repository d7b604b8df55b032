"""The parts of the student kit that `simgrade handout` writes."""
