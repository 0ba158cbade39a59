"""`spacy project run fit-ranker`"""

from pathlib import Path
from typing import Annotated

import spacy
import typer

from gazetteer.examples import read_examples
from gazetteer.fitting import PRIOR, calibrate, fit_weights
from spacy_st.places._ranker import FEATURES
from spacy_st.places.resolver import Resolver
from workflow import run, write_json


def fit(
    output: Annotated[Path, typer.Option(help="Where to write.")] = Path(
        "spacy_st/places/ranker.json"
    ),
) -> None:
    """Fit the geocoder's ranker to what the bundled tagger finds in the training texts."""
    nlp = spacy.blank("en")
    nlp.add_pipe("st_tagger")
    unfitted = {
        "weights": {name: PRIOR.get(name, 0) for name in FEATURES},
        "calibration": [1, 0, 1],
    }
    examples = read_examples(nlp, Resolver(weights=unfitted))
    weights = fit_weights(examples)
    write_json(output, {"weights": weights, "calibration": calibrate(weights, examples)})
    names = sum(len(example.targets) for example in examples)
    print(f"Wrote {output}: {len(weights)} weights, fitted on {names:,} names")


if __name__ == "__main__":
    run(fit)
