"""Linear and integer programs through HiGHS: silent, on one core, repeatable, and open to Ctrl-C."""

import math
import threading
from concurrent.futures import Executor
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from mcc_offload.arrays import Floats, Integers
from mcc_offload.search.offload.proof.work import Work

_ENDS = highspy.HighsModelStatus
# Presolve, heuristics and strong branching take far longer than they save on our programs. An older HiGHS
# ignores the options that it lacks.
_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_pscost_minreliable": 0,
    "mip_rel_gap": 0.0,
}
_PRIMAL_SIMPLEX = 4  # new columns leave the last basis feasible
# Our nodes of work, for each entry of the matrix.
_FOR_A_PIVOT, _FOR_A_ROOT, _FOR_A_BRANCHED_PIVOT, _FOR_A_BRANCH = 3e-5, 0.15, 2e-4, 5e-3


class Model:
    """A minimisation over columns that are at least zero. `least` and `most` limit its rows.

    HiGHS runs on `worker`, a thread that nothing else uses. The main thread can then take an interrupt, and
    the limit of one core, which HiGHS keeps for each thread, does not bind a user's own programs.
    """

    def __init__(self, least: Floats, most: Floats, worker: Executor, work: Work) -> None:
        self._highs: Any = highspy.Highs()  # its own types are narrower than our arrays'
        self._worker, self._work = worker, work
        for name, value in _OPTIONS.items():
            self._highs.setOptionValue(name, value)
        no_entries = _entries(sparse.csr_array((len(least), 1)))
        self._highs.addRows(len(least), np.asarray(least, float), np.asarray(most, float), *no_entries)
        self._stopped = stopped = threading.Event()
        self._highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(stopped.is_set()))

    def add(self, costs: Floats, columns: Any, most: Floats | float = math.inf) -> None:
        """Add columns, which are given as a sparse [column, row]."""
        count = len(costs)
        self._highs.addCols(count, costs, np.zeros(count), np.full(count, most, float), *_entries(columns))

    def add_binary(self, costs: Floats, columns: Any) -> None:
        numbers = self._highs.getNumCol() + np.arange(len(costs), dtype=np.int32)
        self.add(costs, columns, 1.0)
        self._highs.changeColsIntegrality(len(costs), numbers, np.ones(len(costs), np.uint8))

    def require_binary(self, sums: Any) -> None:
        """Let each of these sums of columns, a sparse [sum, column], be only 0 or 1."""
        first, zeros = self._highs.getNumRow(), np.zeros(sums.shape[0])
        self._highs.addRows(len(zeros), zeros, zeros, *_entries(sums))
        self.add_binary(zeros, -sparse.eye_array(len(zeros), first + len(zeros), k=first))

    def limit(self, columns: Integers, factors: Floats, most: float) -> None:
        """Add a row: the sum of these columns times their factors is at most that."""
        self._highs.addRow(-math.inf, most, len(columns), columns.astype(np.int32), factors)

    def solve_linear(self) -> tuple[float, Floats, Floats] | None:
        """The optimum, its columns and its rows' prices, or None if HiGHS fails."""
        self._work.require()
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        self._run()
        info, found = self._highs.getInfo(), self._highs.getSolution()
        self._work.add(10 + _FOR_A_PIVOT * self._highs.getNumNz() * max(info.simplex_iteration_count, 0))
        if self._highs.getModelStatus() != _ENDS.kOptimal:
            return None
        return info.objective_function_value, np.array(found.col_value), np.array(found.row_dual)

    def solve_integer(self, cutoff: float, gap: float) -> tuple[float, Floats | None]:
        """A lower bound, and the best columns that were found.

        The search ends once it is within `gap` of the optimum or of `cutoff`, or else at the limit of work.
        """
        size = self._highs.getNumNz()
        at_root, for_a_branch = 50 + _FOR_A_ROOT * size, 3 + _FOR_A_BRANCH * size
        self._work.require(at_root)
        self._highs.setOptionValue("objective_bound", cutoff)
        self._highs.setOptionValue("mip_abs_gap", gap)
        branches = min((self._work.left - at_root) / for_a_branch, 1e9)
        self._highs.setOptionValue("mip_max_nodes", math.ceil(branches))
        self._run()
        info, found, ending = self._highs.getInfo(), self._highs.getSolution(), self._highs.getModelStatus()
        pivots = _FOR_A_BRANCHED_PIVOT * size * info.simplex_iteration_count
        self._work.add(at_root + max(pivots, for_a_branch * info.mip_node_count, 0))
        columns = np.array(found.col_value) if found.value_valid else None
        # HiGHS may drop a branch that is within the gap of the best solution or of the cutoff.
        dropped = (min(info.objective_function_value, cutoff) if found.value_valid else cutoff) - gap
        if ending in (_ENDS.kInfeasible, _ENDS.kObjectiveBound):
            return dropped, columns
        has_bound = ending in (_ENDS.kOptimal, _ENDS.kSolutionLimit)
        return min(info.mip_dual_bound, dropped) if has_bound else -math.inf, columns

    def _run(self) -> None:
        try:
            self._worker.submit(self._highs.run).result()
        except BaseException:
            self._stopped.set()
            raise


def _entries(matrix: Any) -> tuple[int, Any, Any, Any]:
    """A sparse matrix, row by row, in the form that HiGHS takes."""
    rows = matrix.tocsr()
    return rows.nnz, rows.indptr[:-1].astype(np.int32), rows.indices.astype(np.int32), rows.data
