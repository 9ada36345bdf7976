"""The course, a file for each chapter, and worked solutions of faults and studies."""
