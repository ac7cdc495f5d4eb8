"""A stated outcome against one that is calculated again. Wording is never compared."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from math import isclose

import numpy as np

from instruments.engine import tables
from instruments.engine.columns import Column, Role
from instruments.engine.comparing import SAME_SIZE, as_many, close, printed, same
from instruments.engine.inputs import Inputs, Item
from instruments.engine.measurands import MEASURANDS
from instruments.engine.method import method_named
from instruments.engine.outcome import CurveResult, Function, Outcome, PointResult, Stability
from instruments.engine.sensors import printed_sensor
from its90.conformity import VERDICTS

_SAME_U = 1e-6  # as a fraction
# Each of two curves may be printed 1 µK from the fit, and its R(TPW) as much again.
SAME_CURVE_MK = 0.004
_MANY_DOF = 1000  # a certificate prints no more
_SAMPLES = 200
_WHERE = {tables.MAIN: "", tables.ZERO_CURRENT: " at zero current", tables.AS_FOUND: " as found"}


def _of_budget(stated: PointResult, found: PointResult) -> Iterator[str]:
    unit = MEASURANDS[found.measurand].unit
    combined = stated.budget.combined, found.budget.combined
    yield from close(f"combined u ({unit})", *combined, SAME_SIZE, _SAME_U)
    ours, theirs = (
        sorted(point.budget.rows, key=lambda row: -row.contribution) for point in (stated, found)
    )
    for one, other in zip_longest(ours, theirs):
        sizes = [row.contribution if row else 0.0 for row in (one, other)]
        what = f"budget row “{(one or other).name}” ({unit})"
        if first := next(close(what, sizes[0], sizes[1], SAME_SIZE, _SAME_U), None):
            yield first  # the rows after it are out of step
            return


def _of_column(column: Column, stated: PointResult, found: PointResult) -> Iterator[str]:
    one, other, what = column.entry(stated), column.entry(found), column.title
    if column.role == Role.VERDICT:
        yield from same(what, *(each.text * (each.text in VERDICTS) for each in (one, other)))
    elif column.role == Role.UNCERTAINTY:
        within = _SAME_U * (other.unrounded or 0)
        yield from printed(what, one.text, other.text, other.unrounded, within)
    elif column.is_numeric and column.role != Role.VALUE_UNCERTAINTY:
        as_printed = list(printed(what, one.text, other.text, other.unrounded, other.within / 100))
        yield from as_printed or close(what, one.unrounded, other.unrounded, other.within)


def _of_uncertainty(stated: PointResult, found: PointResult) -> Iterator[str]:
    # The XML states U in the value's unit even where no column of the PDF does.
    texts = stated.expanded_value_text, found.expanded_value_text
    in_unit = found.expanded.size * abs(found.value_per_unit)
    yield from close(
        "u of the value alone", stated.u_only_of_value, found.u_only_of_value, SAME_SIZE
    )
    yield from printed(f"U ({found.unit})", *texts, in_unit, _SAME_U * in_unit)
    one, other = stated.expanded, found.expanded
    yield from same("covered by a CMC", bool(one.service_id), bool(other.service_id))
    if not isclose(other.own, other.size, rel_tol=_SAME_U):  # else the last bits decide
        yield from same("raised to the CMC", one.is_raised, other.is_raised)
    # They give the coverage probability.
    dofs = [min(point.budget.dof or _MANY_DOF, _MANY_DOF) for point in (stated, found)]
    yield from close("the degrees of freedom", dofs[0], dofs[1], relative=1e-3)


def _of_point(columns: list[Column], stated: PointResult, found: PointResult) -> Iterator[str]:
    yield from same("the unit", stated.unit, found.unit)
    yield from same("the unit of U", stated.expanded.measurand, found.expanded.measurand)
    for column in columns:
        yield from _of_column(column, stated, found)
    yield from _of_uncertainty(stated, found)
    yield from close("the residual (mK)", stated.residual_mk, found.residual_mk, SAME_SIZE)
    yield from _of_budget(stated, found)


def _listed(curve: CurveResult, function: Function) -> str:
    terms = [f"{each.readout_name} = {each.text}" for each in function.coefficients]
    return ", ".join([f"R(TPW) = {curve.r_tpw_text}"] * bool(curve.r_tpw_text) + terms)


def _of_curve(stated: CurveResult, found: CurveResult, item: Item) -> Iterator[str]:
    """Coefficients' last digits are not compared: in a nearly singular fit they are noise."""
    yield from same("the kind of curve", stated.model, found.model)
    yield from same("the qualification", stated.qualification, found.qualification)
    yield from as_many("the curve's functions", stated.functions, found.functions)
    yield from close(
        "the residuals' s (mK)", stated.residual_sd_mk, found.residual_sd_mk, SAME_SIZE
    )
    if stated.model != found.model:
        return
    for one, other in zip(stated.functions, found.functions, strict=False):
        names = ([each.name for each in function.coefficients] for function in (one, other))
        yield from same(f"{one.name}, its coefficients", *map(", ".join, names))
        yield from close(f"{one.name}, from (°C)", one.low_c, other.low_c, SAME_SIZE / 1000)
        yield from close(f"{one.name}, to (°C)", one.high_c, other.high_c, SAME_SIZE / 1000)
        t_c = np.linspace(other.low_c, other.high_c, _SAMPLES)
        shown = printed_sensor(replace(stated, functions=(one,)), item)
        right = printed_sensor(replace(found, functions=(other,)), item)
        apart_mk = 1000 * max(np.abs(each).max() for each in shown.shifts_k(right, t_c).values())
        if not apart_mk <= SAME_CURVE_MK:
            yield (
                f"{one.name}: stated {_listed(stated, one)}, but the evidence gives "
                f"{_listed(found, other)}; they are up to {apart_mk:.3g} mK apart."
            )
    found_mk = np.interp(stated.t_c, found.t_c, found.expanded_u_mk)
    worst = int(np.argmax(np.abs(stated.expanded_u_mk / found_mk - 1)))
    what = f"U(t) at {stated.t_c[worst]:z.1f} °C (mK)"
    yield from close(what, stated.expanded_u_mk[worst], float(found_mk[worst]), SAME_SIZE, 1e-4)


def _of_table(
    inputs: Inputs, stated: tables.ResultTable, found: tables.ResultTable
) -> Iterator[str]:
    where, columns = _WHERE[stated.key], method_named(inputs.method).columns(inputs)
    yield from close(f"The current{where} (mA)", stated.current_ma, found.current_ma)
    yield from as_many(f"Points{where}", stated.points, found.points)
    for one, other in zip(stated.points, found.points, strict=False):
        yield from (f"At {one.name}{where}, {each}" for each in _of_point(columns, one, other))
    yield from same(f"There is a curve{where}", bool(stated.curve), bool(found.curve))
    if stated.curve and found.curve:
        differences = _of_curve(stated.curve, found.curve, inputs.item)
        yield from (f"The curve{where}, {each}" for each in differences)


def _of_stability(stated: Stability, found: Stability) -> Iterator[str]:
    yield from same("It is stable", stated.is_stable, found.is_stable)
    yield from as_many("Annealing cycles", stated.cycles, found.cycles)
    for one, other in zip(stated.cycles, found.cycles, strict=False):
        what, r_ohm = f"R(TPW) on {one.day} (Ω)", other.r_tpw_ohm
        yield from close(what, one.r_tpw_ohm, r_ohm, relative=1e-10)
        yield from printed(what, one.r_tpw_text, other.r_tpw_text, r_ohm, 1e-12 * r_ohm)
        yield from close(f"Change of {what}", one.relative_change, other.relative_change, 1e-10)
    ends = (" and ".join(each.first_and_last_tpw) for each in (stated, found))
    yield from same("The first and last R(TPW) (Ω)", *ends)
    for when in ("on_receipt", "as_left"):
        one_mk, other_mk = (getattr(each, f"shift_{when}_mk") for each in (stated, found))
        yield from close(f"The shift {when.replace('_', ' ')} (mK)", one_mk, other_mk, SAME_SIZE)


def outcome_differences(inputs: Inputs, stated: Outcome, found: Outcome) -> Iterator[str]:
    yield from close("The coverage factor", stated.coverage_factor, found.coverage_factor)
    yield from as_many("Measuring currents", stated.solutions, found.solutions)
    yield from same("There are points as found", bool(stated.as_found), bool(found.as_found))
    theirs = {table.key: table for table in tables.result_tables(inputs, found)}
    for table in tables.result_tables(inputs, stated):
        if table.key in theirs:
            yield from _of_table(inputs, table, theirs[table.key])
    yield from _of_stability(stated.stability or Stability(), found.stability or Stability())
    yield from as_many("Changes since the last certificate", stated.changes, found.changes)
    for one, other in zip(stated.changes, found.changes, strict=False):
        what = f"At {one.point}, the change since the last certificate"
        yield from close(what, one.size, other.size, SAME_SIZE)
        yield from close(f"{what}, its U", one.expanded_u, other.expanded_u, SAME_SIZE, 0.1)
    yield from close("The hysteresis (mK)", stated.hysteresis_mk, found.hysteresis_mk, SAME_SIZE)
    for what, name in (("Conformity", "verdict"), ("Conformity as found", "as_found_verdict")):
        yield from same(what, *(getattr(each.conformity, name, "") for each in (stated, found)))
