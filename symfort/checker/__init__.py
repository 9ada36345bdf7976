"""Finds the errata in a document: its sources, its notation, and a verdict for each link."""
