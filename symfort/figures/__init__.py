"""Figures. Each is described once, and drawn as TikZ or SVG."""
