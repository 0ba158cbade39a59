"""From place names and phrases to points: gazetteers, ranking and relations, without spaCy."""
