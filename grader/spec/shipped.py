"""The assignments that come with simgrade."""

from pathlib import Path

SPEC_FILE = "spec.yaml"


def shipped() -> dict[str, Path]:
    """Return each shipped assignment's folder by name."""
    package = Path(__file__).resolve().parents[1]
    # A wheel holds them inside the package; a checkout holds them beside it.
    root = package / "shipped" if (package / "shipped").is_dir() else package.parent / "assignments"
    return {spec.parent.name: spec.parent for spec in sorted(root.glob(f"*/{SPEC_FILE}"))}
