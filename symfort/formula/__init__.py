"""Formulas as written: the tree, the notation, the LaTeX reader and the printers.

Reading runs in four passes: `tokens` and `macros`, then `layout` cuts chains, `parser` gives
neutral syntax, and `meaning` says which letter is the operator and which mark a conjugate.
"""
