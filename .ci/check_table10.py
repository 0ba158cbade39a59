"""Check what `spacy project run all` wrote: the model that it trains must hold its own on EST."""

import json
import os
from pathlib import Path

EST = "EST test part"
LOWEST_TOKEN_F1 = 60

trained = json.loads(Path("metrics/table10.json").read_text("utf8"))["trained"]
if Path(os.environ.get("SPACY_ST_DATA", "assets/data"), "est").exists():
    f1 = trained[EST]["token"]["all"]["f"]
    print(f"{EST}: token F1 {f1}")
    assert f1 >= LOWEST_TOKEN_F1
else:
    print("EST is not here, so only our own corpus was used.")
