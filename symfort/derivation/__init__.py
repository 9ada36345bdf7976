"""Derivations: premises, and lines that moves compute and the kernel checks."""
