"""Runs `scripts/active_learning.py`, from the root of a clone."""

from . import forward

if __name__ == "__main__":
    forward("active_learning")
