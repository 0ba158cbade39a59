"""`spacy project run label`: `spacy-st label`, from the installed package."""

from spacy_st.cli import main
from workflow import arguments

if __name__ == "__main__":
    main(["label", *arguments()])
