"""What is built, where and when."""

from dataclasses import dataclass


@dataclass(frozen=True, order=True)
class Build:
    """One unit, store or farm, and its first year in service."""

    candidate: str
    location: str
    year: int


Plan = tuple[Build, ...]
