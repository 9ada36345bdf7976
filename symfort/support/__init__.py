"""The lowest layer: errors, limits and files. It knows no mathematics."""
