"""Keep the module paths and the names of earlier releases working.

When you move a module or a public name, add a line to one of the two tables. No other file
needs to know: ``install`` puts a finder into Python's import system, which reads them.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

# Former module → present module. Both paths give the same module object.
MODULES = {
    "analysis.groups": "analysis.audit.strip_groups",
    "analysis.inequalities": "analysis.audit.inequalities",
    "analysis.mutations": "analysis.hunt.mutations",
    "analysis.premises": "analysis.audit.certificate_checks",
    "analysis.quarry": "analysis.hunt.objective",
    "experiment.assessment": "experiment.results.assessment",
    "experiment.blocks": "experiment.planning.instances",
    "experiment.cluster": "experiment.execution.cluster",
    "experiment.config": "experiment.planning.config",
    "experiment.config_file": "experiment.planning.config_file",
    "experiment.gate": "experiment.results.gate",
    "experiment.guard": "experiment.execution.watchdog",
    "experiment.isolation": "experiment.execution.worker_process",
    "experiment.jobs": "experiment.execution.jobs",
    "experiment.local": "experiment.execution.local",
    "experiment.plan_file": "experiment.results.plan_file",
    "experiment.records": "experiment.results.records",
    "experiment.serve": "experiment.execution.worker_main",
    "experiment.store": "experiment.results.store",
    "experiment.table_edits": "experiment.results.table_edits",
    "experiment.tables": "experiment.results.tables",
    "experiment.worker": "experiment.execution.worker",
    "graphs.b_matching": "graphs.matching.b_matching",
    "graphs.blossoms": "graphs.matching.blossoms",
    "graphs.duality": "graphs.matching.duality",
    "graphs.partition": "graphs.lemmas.partition",
    "graphs.path_bound": "graphs.path.bound",
    "graphs.path_exact": "graphs.path.exact",
    "graphs.path_partition": "graphs.lemmas.path_partition",
    "graphs.path_search": "graphs.path.search",
    "graphs.pricing": "graphs.matching.pricing",
    "graphs.primal_dual": "graphs.matching.primal_dual",
    "graphs.safe": "graphs.lemmas.safe",
    "solvers.anneal": "solvers.annealing.anneal",
    "solvers.approx": "solvers.approximations.approx",
    "solvers.chen_wang": "solvers.approximations.chen_wang",
    "solvers.code": "solvers.fingerprint",
    "solvers.cpsat": "solvers.exact.models.cpsat",
    "solvers.dp": "solvers.exact.dp",
    "solvers.ilp": "solvers.exact.models.ilp",
    "solvers.matching": "solvers.approximations.matching",
    "solvers.models": "solvers.exact.models",
    "solvers.models.choice": "solvers.exact.models.choice",
    "solvers.models.path": "solvers.exact.models.path",
    "solvers.models.position": "solvers.exact.models.position",
    "solvers.models.program": "solvers.exact.models.program",
    "solvers.models.with_cpsat": "solvers.exact.models.with_cpsat",
    "solvers.models.with_pulp": "solvers.exact.models.with_pulp",
    "solvers.search.alternation": "solvers.exact.alternation",
    "solvers.search.alternation_tree": "solvers.exact.alternation_tree",
    "solvers.search.annealing": "solvers.annealing.cooling",
    "solvers.search.consecutive": "solvers.exact.consecutive",
    "solvers.search.crew": "solvers.search.threads",
    "solvers.search.layer_step": "solvers.exact.subset_dp_step",
    "solvers.search.layers": "solvers.exact.subset_dp",
    "solvers.search.moves": "solvers.annealing.moves",
    "solvers.search.reductions": "solvers.exact.reductions",
    "solvers.search.rotation": "solvers.exact.rotation",
    "solvers.search.rotation_tree": "solvers.exact.rotation_tree",
    "solvers.set_packing": "solvers.approximations.set_packing",
    "solvers.steps": "solvers.approximations.steps",
    "solvers.two_matchings": "solvers.approximations.two_matchings",
    "solvers.user_code": "solvers.user.snapshot",
    "sources.formats.labels": "sources.formats.table.cells.labels",
    "sources.formats.rows": "sources.formats.table.cells.rows",
    "sources.formats.sizes": "sources.formats.table.sizes",
    "sources.formats.splitting": "sources.formats.table.cells.splitting",
}

# Present module → {a name that it used to have: where that is now}.
NAMES = {
    "analysis.audit": {
        "Audit": "analysis.audit.auditing.Audit",
        "audit": "analysis.audit.auditing.audit",
        "audit_checks": "analysis.audit.auditing.audit_checks",
    },
    "analysis.audit.certificate_checks": {
        "premises": "analysis.audit.certificate_checks.certificate_checks"
    },
    "analysis.hunt": {"Find": "analysis.hunt.hunting.Find", "hunt": "analysis.hunt.hunting.hunt"},
    "analysis.hunt.objective": {"Quarry": "analysis.hunt.objective.Objective"},
    "cli.progress": {"duration": "experiment.progress.duration"},
    "cli.summary": {"summarise": "experiment.results.summary.summarise"},
    "experiment": {
        "load_results": "experiment.results.loading.load_results",
        "run": "experiment.running.run",
    },
    "experiment.execution.jobs": {
        "Facts": "experiment.execution.jobs.SolverInfo",
        "Program": "experiment.execution.jobs.SolverProgram",
    },
    "experiment.execution.worker_process": {
        "Isolated": "experiment.execution.worker_process.WorkerProcess"
    },
    "experiment.plan": {"Cells": "experiment.plan.PackedMatrix"},
    "experiment.planning": {
        "DEFAULT_MEMORY_LIMIT": "experiment.planning.expansion.DEFAULT_MEMORY_LIMIT",
        "MAX_RUNS": "experiment.planning.expansion.MAX_RUNS",
        "MAX_TOTAL_CELLS": "experiment.planning.expansion.MAX_TOTAL_CELLS",
        "make_plan": "experiment.planning.expansion.make_plan",
    },
    "experiment.results": {
        "Results": "experiment.results.loading.Results",
        "load_results": "experiment.results.loading.load_results",
    },
    "experiment.results.tables": {"Table": "experiment.results.tables.DataTable"},
    "graphs.edges": {
        "NEVER": "common.clock.NEVER",
        "check_deadline": "common.clock.check_deadline",
    },
    "graphs.path": {
        "HeavyPath": "graphs.path.certified.HeavyPath",
        "PROOFS": "graphs.path.certified.PROOFS",
        "SERDYUKOV_SHARE": "graphs.path.certified.SERDYUKOV_SHARE",
        "heavy_path": "graphs.path.certified.heavy_path",
    },
    "reporting.numbers": {"ratio": "problem.ratios.ratio"},
    "reporting.tables.ratios": {"side_by_side": "reporting.tables.side_by_side.means_and_lowest"},
    "solvers.approximations.steps": {"Record": "solvers.approximations.steps.StageRecord"},
    "solvers.exact": {
        "SOLVER": "solvers.exact.portfolio.SOLVER",
        "solve": "solvers.exact.portfolio.solve",
    },
    "solvers.exact.models.program": {"Program": "solvers.exact.models.program.BinaryProgram"},
    "solvers.exact.subset_dp": {"Layers": "solvers.exact.subset_dp.SubsetDP"},
    "solvers.fingerprint": {
        "Source": "common.source_files.Source",
        "imports": "common.source_files.imports",
        "locate": "common.source_files.locate",
    },
    "solvers.search.threads": {"Crew": "solvers.search.threads.SearchThreads"},
    "solvers.user": {
        "explain": "solvers.user.function.explain",
        "module_of": "solvers.user.function.module_of",
        "user_solver": "solvers.user.function.user_solver",
    },
    "sources.decoding": {"located": "common.files.expand_home"},
    "sources.formats.graph_files": {"HCP": "sources.formats.tsplib.HCP"},
    "sources.formats.table": {
        "AUTO": "sources.formats.table.layout.AUTO",
        "LAYOUTS": "sources.formats.table.layout.LAYOUTS",
        "Layout": "sources.formats.table.layout.Layout",
        "read_table": "sources.formats.table.reading.read_table",
    },
}


def install() -> None:
    sys.meta_path.insert(0, _Finder())


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, inner = name.partition(".")
        if package != "harness":
            return None
        if inner in MODULES:
            return ModuleSpec(name, _MovedModuleLoader(name, ""))
        if inner in NAMES and (spec := PathFinder.find_spec(name, path)) and spec.origin:
            spec.loader = _FormerNamesLoader(name, spec.origin)
            return spec
        return None


class _MovedModuleLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        """An import gives whatever ``sys.modules`` holds once the loader has run."""
        present = MODULES[self.name.removeprefix("harness.")]
        sys.modules[self.name] = import_module(f"harness.{present}")


class _FormerNamesLoader(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        """Load the module as usual, and let it look its former names up on demand."""
        super().exec_module(module)
        former = NAMES[self.name.removeprefix("harness.")]

        def all_names() -> list[str]:
            return sorted({*vars(module), *former})

        def look_up(name: str) -> Any:
            if name == "__all__":  # for ``from ... import *``
                return [known for known in all_names() if not known.startswith("_")]
            if name not in former:
                raise AttributeError(f"module {self.name!r} has no attribute {name!r}")
            home, _, present = former[name].rpartition(".")
            return getattr(import_module(f"harness.{home}"), present)

        vars(module).update(__getattr__=look_up, __dir__=all_names)
