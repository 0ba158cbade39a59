"""Builds the Cython modules. Everything else is in pyproject.toml."""

import os
import shutil
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

PACKAGE = Path("spacy_st")
ENGINE = PACKAGE / "fhmm"
GENERATED = "build/cython"
SUPPORT = "spacy_st.fhmm._support"
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
}


class BuildExtensions(build_ext):
    def build_extension(self, extension: Extension) -> None:
        if self.compiler.compiler_type != "msvc":
            # Fused multiply-add would round differently from one processor to the next.
            extension.extra_compile_args += ["-O3", "-g0", "-ffp-contract=off"]
        super().build_extension(extension)

    def run(self) -> None:
        super().run()
        # After `pip install .`, Python started at the clone's root imports the source tree.
        if not self.inplace and Path("project.yml").exists():
            for extension in self.extensions:
                name = self.get_ext_filename(extension.name)
                Path(name).unlink(missing_ok=True)
                shutil.copy(Path(self.build_lib, name), name)


extensions = [
    Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        include_dirs=[ENGINE.as_posix()],
        depends=[header.as_posix() for header in sorted(ENGINE.glob("*.h"))],
    )
    for source in sorted(PACKAGE.rglob("*.pyx"))
]
# One copy of Cython's own support code, not one in each module, halves the time to compile.
extensions.append(Extension(SUPPORT, [f"{GENERATED}/_support.c"]))
Path(GENERATED).mkdir(parents=True, exist_ok=True)
setup(
    ext_modules=cythonize(
        extensions,
        compiler_directives=DIRECTIVES,
        build_dir=GENERATED,
        shared_utility_qualified_name=SUPPORT,
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
    cmdclass={"build_ext": BuildExtensions},
)
