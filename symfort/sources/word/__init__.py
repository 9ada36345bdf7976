"""Reads a Word file: `files` unpacks it, `body` walks its text, and `equations` writes LaTeX."""
