"""The recipe of the bundled gazetteer, and the fitting of its ranker."""
