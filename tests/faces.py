"""An import-linter contract: packages import only each other's faces, stay small, and have no circles."""

from collections import Counter
from graphlib import CycleError, TopologicalSorter

from importlinter import Contract, ContractCheck, output

MOST_MODULES = 20


class Faces(Contract):
    def check(self, graph, verbose):
        modules = {name for name in graph.modules if name.startswith("gep_desktop")}
        private = {name for name in modules if name.rpartition(".")[2].startswith("_")}
        faults = [
            f"{importer} imports {name}. Import it from the package, and list it in that __init__.py."
            for name in sorted(private)
            for importer in graph.find_modules_that_directly_import(name)
            if _package(name) != (_package(importer) if importer in private else importer)
        ]
        sizes = Counter(map(_package, private))
        faults += [f"{name} has {n + 1} modules. Split it." for name, n in sizes.items() if n >= MOST_MODULES]
        imports = {name: graph.find_modules_directly_imported_by(name) & private for name in private}
        try:
            TopologicalSorter(imports).prepare()
        except CycleError as error:
            faults.append("These import each other: " + ", ".join(error.args[1]))
        return ContractCheck(kept=not faults, metadata={"faults": faults})

    def render_broken_contract(self, check):
        for fault in check.metadata["faults"]:
            output.print_error(fault)


def _package(module):
    return module.rpartition(".")[0]
