"""Worked solutions of sets, faults and studies, for the course and for the user's own data."""
