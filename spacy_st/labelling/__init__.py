"""Active learning with a person: sessions, the page, and other tools' formats."""
