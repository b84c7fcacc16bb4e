"""`show` against the textbook formulas."""

import numpy as np
import pytest

from plysweep import InputError
from plysweep.scenario.outcome import scenario_of
from tests.support.stocked import GRAPHITE, textbook_factors, textbook_stiffness, to_ply_axes


def test_show_explains_a_result(db, optima):
    row = next(row for row in optima if row["campaign"] == "overlap" and row["ny"])
    detail = db.show(row["id"][:8].upper())
    a, d = textbook_stiffness(detail.ply_angles, **GRAPHITE)
    np.testing.assert_allclose(detail.analysis.A, a, atol=1e-9 * a.max())
    np.testing.assert_allclose(detail.analysis.D, d, atol=1e-9 * d.max())
    factors = textbook_factors(detail.ply_angles, row)
    assert (detail.buckling_factor, detail.strength_factor) == pytest.approx(factors)
    assert detail.critical_ny == pytest.approx(min(factors) * row["ny"])
    strain = np.linalg.solve(a, [-row["nx"], -row["ny"], 0])
    assert {ply.angle for ply in detail.analysis.ply_strains} == set(detail.ply_angles)
    for ply in detail.analysis.ply_strains:
        assert (ply.fibre, ply.transverse, ply.shear) == pytest.approx(
            to_ply_axes(ply.angle) @ strain
        )
    assert detail.proof_gap == pytest.approx(row["upper_bound"] / min(factors) - 1, abs=1e-9)
    last = detail.spt_steps[-1]
    assert min(last.buckling, last.strength) == pytest.approx(row["spt_load_factor"])
    assert detail.campaigns == ("grid", "overlap")
    assert db.show(row["id"], campaign="overlap").campaign == "overlap"


def test_every_result_leads_back_to_the_scenario_that_it_answers(db):
    for result in db.query():
        assert scenario_of(result, db._store.material(result.material_id)).id == result.id


def test_a_result_with_no_layup_says_why(db):
    detail = db.show(db.query(status="infeasible")[0].id)
    assert (detail.analysis, detail.proof_gap, detail.spt_steps) == (None, None, ())
    assert "min_fraction" in detail.to_dict()["message"]


@pytest.mark.parametrize(
    ("start", "message"),
    [("a", "several results"), ("f" * 20, "No result"), ("xyz", "hexadecimal")],
)
def test_an_id_that_names_no_one_result(db, start, message):
    with pytest.raises(InputError, match=message):
        db.show(start)
