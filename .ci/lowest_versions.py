"""Print each dependency of the installed spacy-st, pinned to the lowest version that it allows."""

import re
from importlib.metadata import requires

for requirement in requires("spacy-st") or []:
    if "extra ==" not in requirement:
        name, lowest = re.fullmatch(r"([\w.-]+).*>=([\w.]+).*", requirement).groups()
        print(f"{name}=={lowest}")
