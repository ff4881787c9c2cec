"""Workers do not import a package's main module again, so they start as they do under `gep`."""

from tests.benchmarks.speed import main

main()
