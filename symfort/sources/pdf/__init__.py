"""Rebuilds the formulas of a PDF that TeX made, and knows when a reading is sure.

TeX ships out a page box by box, so each fraction, matrix, line and column is one unbroken run of
the page's ink. The modules fold such runs from the inside out, in this order:

    ink, fonts    the glyphs and strokes, in the order in which they were drawn
    signs         signs that come in pieces; accents; frames
    bars          what a rule makes: fractions, roots, lines above and below, angles
    fences        limits, tall brackets, matrices and systems
    rows          lines and their scripts, which `spelling` writes as LaTeX
    prose         words told from formulas
    pages         figures set aside, and a doubt on each formula that has stray ink near it
    flow          formulas joined across lines and pages; headings and lists

Whatever fits no rule leaves a doubt, and a formula with a doubt is unread.
"""
