"""The grammar: tokens to expressions, by recursive descent.

Each `read_…` function takes the tokens and an index. It returns what it read there with the
index after it, or None.
"""
