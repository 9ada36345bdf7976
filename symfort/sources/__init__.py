"""Finds the mathematics in each kind of file, and keeps its place in the author's own text."""
