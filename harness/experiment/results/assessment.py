"""Judge the records of one instance: rescore them, find the best bound, and check each run."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from harness.analysis.check import Check, Verdict
from harness.analysis.checks import Evidence, check_solution, weigh
from harness.experiment.plan import Case, Setup
from harness.experiment.results.records import Record
from harness.problem.instance import Instance
from harness.problem.solution import Solution, Status
from harness.solvers.registry import APPROXIMATIONS

# A solver stops a little ahead of its deadline, to have time to answer.
_AT_LIMIT = 0.9
_LATE_SECONDS, _LATE_SHARE = 0.25, 0.025  # an order is late if it overruns the limit by both


@dataclass(frozen=True)
class Run:
    """A recorded run, with what all the runs on its instance show.

    ``floating_point_optimum`` is true if the optimum of that instance is known, but only through a
    bound that was computed in floating point.
    """

    case: Case
    setup: Setup
    record: Record
    evidence: Evidence
    checks: list[Check]
    floating_point_optimum: bool = False

    @property
    def problem(self) -> tuple[str, int]:
        """What decides the optimum: the cells of the matrix, and B."""
        return self.case.cells.digest, self.case.bandpass_number

    @property
    def is_repeated(self) -> bool:
        """Whether its solver runs on this instance with other seeds too."""
        return sum(setup.label == self.setup.label for setup in self.case.setups) > 1

    @property
    def guarantee_verdict(self) -> Verdict | None:
        return next((check.verdict for check in self.checks if check.name == "guarantee"), None)

    @property
    def solution(self) -> Solution:
        return self.record.solution

    @cached_property
    def value(self) -> int | None:
        """The rescored value, whatever the record says."""
        return self.evidence.value(self.solution)

    @property
    def upper_bound(self) -> int | None:
        return None if self.evidence.refutes(self.solution) else self.solution.upper_bound

    @property
    def status(self) -> Status:
        """The recorded status, corrected if the rescored orders contradict it."""
        if self.solution.status not in ("optimal", "feasible"):
            return self.solution.status
        if self.value is None:
            return "error"
        return "optimal" if self.value == self.upper_bound else "feasible"

    @property
    def message(self) -> str:
        if self.evidence.refutes(self.solution):
            bound, best = self.solution.upper_bound, self.evidence.best_value
            return f"its bound {bound} is false: an order reaches {best}"
        return self.solution.message

    @property
    def at_limit(self) -> bool:
        """Whether the clock ended the run, so that a faster machine might have done better."""
        late = self.solution.seconds >= _AT_LIMIT * self.setup.time_limit
        return self.solution.status == "timeout" or (self.solution.status == "feasible" and late)

    @property
    def is_late(self) -> bool:
        """Whether its order came well after the time limit, and so had more time than others."""
        limit = self.setup.time_limit
        overrun = self.solution.seconds - limit
        return self.value is not None and overrun > max(_LATE_SECONDS, _LATE_SHARE * limit)


def is_audited(case: Case, setup: Setup) -> bool:
    return case.audit and setup.name in APPROXIMATIONS


def assess(case: Case, records: Mapping[str, Record]) -> list[Run]:
    """The runs on this case that have a record, in the order of the config."""
    done = [(setup, record) for setup in case.setups if (record := records.get(case.key(setup)))]
    if not done:
        return []
    instance = case.instance()
    solutions = [record.solution for _, record in done]
    evidence = weigh(instance, case.bandpass_number, solutions)
    floating_point = evidence.optimum is not None and _needs_floating_point(case, solutions)
    runs = []
    for setup, record in done:
        checks = check_solution(record.solution, evidence, setup.share, setup.params)
        if is_audited(case, setup) and evidence.value(record.solution) is not None:
            checks += _audit(instance, record, setup, evidence)
        runs.append(Run(case, setup, record, evidence, checks, floating_point))
    return runs


def _needs_floating_point(case: Case, solutions: list[Solution]) -> bool:
    """Whether the optimum would be unknown without the bounds from floating-point solvers."""
    if not any(solution.floating_point_bound for solution in solutions):
        return False
    trusted = [
        replace(solution, status="feasible", upper_bound=None)
        if solution.floating_point_bound
        else solution
        for solution in solutions
    ]
    return weigh(case.instance(), case.bandpass_number, trusted).optimum is None


def _audit(instance: Instance, record: Record, setup: Setup, evidence: Evidence) -> list[Check]:
    from harness.analysis.audit.auditing import audit_checks

    if record.solution.certificate is None or not record.intact:
        return [Check("audit", None, None, "undecided", "the record has no intact certificate")]
    return audit_checks(instance.matrix, record.solution, setup.params, evidence.optimal_order)
