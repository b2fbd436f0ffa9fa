"""Fewest inputs that control a directed network with short control chains."""

from gt_lcc.checks import InputReport, check_inputs, driver_nodes, is_input_set, longest_chain
from gt_lcc.inputs import minimum_inputs, minimum_sensors
from gt_lcc.placement import Placement
from gt_lcc.solve.problem import InfeasibleError
from gt_lcc.solve.solver import SolverWarning
