"""The public face, in terms of SymPy objects. Import its names from `symfort` itself."""
