"""symfort"""
