"""The course, a file for each chapter."""
