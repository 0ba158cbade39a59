"""Speed and memory, beside the peers. `spacy project run benchmark` runs them."""
