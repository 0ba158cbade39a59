"""Time phrases as values: words, then a typed expression, then an interval. No spaCy here."""
