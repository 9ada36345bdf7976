"""Faults, the connections of the sequence networks, and studies of small networks."""
