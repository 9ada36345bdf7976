"""Exact arithmetic on FLINT, ball arithmetic, and the bridge to SymPy.

Only `alpha` and `bridge` import SymPy, so that proving and checking never wait for it.
"""
