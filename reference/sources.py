"""Sources of uniforms: all the randomness that a method has."""

from collections.abc import Callable, Sequence

# Each call gives a new uniform, strictly between 0 and 1.
Uniform = Callable[[], float]


def scripted(uniforms: Sequence[float]) -> Uniform:
    """A source that gives these uniforms in order, to follow a method by hand."""
    if not all(0 < u < 1 for u in uniforms):
        raise ValueError(f"uniforms must lie strictly between 0 and 1, not {list(uniforms)}")
    left = list(reversed(uniforms))

    def uniform() -> float:
        if not left:
            raise ValueError(f"the method needs more than the {len(uniforms)} uniforms given")
        return left.pop()

    return uniform
