"""Findings and verdicts as text, JSON, SARIF, pages and errata sheets."""
