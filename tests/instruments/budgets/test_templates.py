import pytest
from django.core.exceptions import ValidationError

from instruments.budgets.models import Template
from instruments.budgets.shipped import notice_new_methods
from instruments.budgets.templating import save_template, typed_budget
from instruments.calibration.editing import usual_template
from instruments.engine.filling import Place, RecordedUncertainty, RowSpec, fill_rows, tpw_growth
from instruments.engine.method import methods
from instruments.methods.comparison.budget import TARTU_EXAMPLE
from instruments.methods.fixed_points.budget import SLOVAK_EXAMPLE
from its90 import FIXED_POINTS
from labcal.jobs.models import Job
from tests.support.calibrations import standard_template
from tests.support.forms import filled_in

# Slovak Institute of Metrology, review of national standard 020A/99, 2010, tables 8 and 9.
SLOVAK_U_C_MK = {
    "TPW": 0.0642,
    "Hg": 0.3061,
    "Ga": 0.1091,
    "In": 0.483,
    "Sn": 0.4658,
    "Zn": 0.4341,
    "Al": 0.6565,
    "Ag": 1.776,
}


@pytest.fixture
def shipped(pages, work):
    work()
    pages("reviewer").post("/budgets/examples/")
    return lambda name: Template.objects.get(name=name, version=1)


def test_a_new_laboratory_has_no_typed_value_until_it_asks_for_the_examples(pages, work):
    work()
    client = pages("reviewer")
    assert {spec.value for each in Template.objects.all() for spec in each.specs} == {None}
    assert "Add the published examples" in client.get("/budgets/").text

    shown = [client.post("/budgets/examples/", follow=True).text for _ in range(2)]

    assert Template.objects.count() == 7
    assert SLOVAK_EXAMPLE.name in shown[1] and "Add the published examples" not in shown[1]


def test_the_published_comparison_budgets(shipped):
    """R. Vendt, University of Tartu, 2008, tables 13 and 14."""
    for t_c, u_c_mk in [(-40, 4.046), (200.03, 4.046), (201, 19.499), (400, 19.499)]:
        budget = typed_budget(shipped(TARTU_EXAMPLE.name), t_c)
        assert (len(budget.rows), round(budget.combined, 3)) == (14, u_c_mk)


def test_the_eight_published_fixed_point_budgets(shipped, pages):
    template = shipped(SLOVAK_EXAMPLE.name)
    found = {
        name: typed_budget(template, FIXED_POINTS[name].t90_c).combined for name in SLOVAK_U_C_MK
    }
    assert found == pytest.approx(SLOVAK_U_C_MK, abs=5e-5)
    assert "Ag: u<sub>c</sub> = " in pages("viewer").get(template.get_absolute_url()).text


def test_a_missing_value_is_an_error_never_a_zero(shipped):
    for name, t_c in [
        ("Comparison", 20),
        (TARTU_EXAMPLE.name, 401),
        (SLOVAK_EXAMPLE.name, -189.3442),
    ]:
        with pytest.raises(ValidationError, match="no typed value"):
            typed_budget(shipped(name), t_c)


def test_a_relative_row_needs_no_thermometer_but_one_in_ohms_does(lab):
    def at_zinc(unit):
        rows = [{"name": "Bridge", "value": 1, "unit": unit, "is_standard": True}]
        return typed_budget(save_template(rows, name=unit, method="fixed_point"), 419.527)

    # Wr and its slope at Zn, from the scale's table.
    assert at_zinc("ppm").combined == pytest.approx(2.5689173 / 3.4954, rel=1e-4)
    with pytest.raises(ValidationError, match="cannot be turned into mK"):
        at_zinc("reading")


def test_tpw_terms_grow_with_w():
    # Wr·Wr′(TPW)/Wr′(t) from the scale's table: at Zn 2.5689173 × 3.9885/3.4954.
    assert tpw_growth(419.527) == pytest.approx(2.5689173 * 3.9885 / 3.4954, abs=2e-4)


def test_a_record_comes_before_the_calibrations_value_and_that_before_the_templates():
    specs = [RowSpec(name, "scatter" * (name == "a"), value=6.0) for name in "abc"]
    found = [RecordedUncertainty("scatter", 2e-5, "Ω", "series", is_electrical=True)]
    rows, _ = fill_rows(specs, Place(0.01, "TPW", 25.0, 1e-4), found, {"a": 4.0, "b": 4.0})
    assert [(round(row.contribution, 9), row.is_typed) for row in rows] == [
        (0.2, False),
        (2, True),
        (3, True),
    ]


@pytest.mark.parametrize(
    ("spec", "contribution_mk"),
    [
        (RowSpec("x", value=10, unit="mm", distribution="rectangular"), 0.027 / 3**0.5),
        (RowSpec("x", value=1000, unit="Pa", distribution="triangular"), 0.043 / 6**0.5),
        (RowSpec("x", value=1, unit="ppm", distribution="u-shaped"), 65e-6 / 9e-5 / 2**0.5),
        (RowSpec("x", value=9e-6, unit="reading", is_standard=True, sensitivity=-2), 0.2),
    ],
)
def test_typed_units_at_the_zinc_point(spec, contribution_mk):
    (row,), _ = fill_rows([spec], Place(419.527, "Zn", 65.0, 9e-5))
    assert row.contribution == pytest.approx(contribution_mk)


def test_editing_in_the_browser_makes_the_next_version_and_keeps_the_last(pages, work):
    work()
    first, client = Template.objects.get(name="Fixed points"), pages("reviewer")
    url = f"/budgets/{first.pk}/edit/"
    sent = filled_in(client.get(url))

    client.post(url, {**sent, "form-6-value": "12,5", "form-8-name": ""})

    second = Template.objects.get(name="Fixed points", version=2)
    assert (second.specs[6].name, second.specs[6].value) == ("Hydrostatic head", 12.5)
    assert (len(first.specs), len(second.specs), first.specs[6].value) == (14, 13, None)
    assert "newer version" in client.post(url, sent).text


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ({"source": "medium_axial"}, "Row 2: source"),
        ({"at": "hot"}, "Row 2: at"),
        ({"value": -1}, "negative"),
        ({"at": "Zn"}, "twice for the same place"),
        ({"at": "Sn", "unit": "ppm"}, "keeps its unit"),
    ],
)
def test_a_bad_row_saves_nothing(lab, row, cause):
    with pytest.raises(ValidationError, match=cause):
        save_template(
            [{"name": "x", "at": "Zn"}, {"name": "x", **row}], name="Mine", method="fixed_point"
        )
    assert not Template.objects.filter(name="Mine").exists()


def test_a_method_that_an_upgrade_brings_gets_its_template(lab, work, monkeypatch):
    newest = list(methods().values())[-1]
    with monkeypatch.context() as before_the_upgrade:
        before_the_upgrade.delitem(methods(), newest.name)
        work()
        notice_new_methods()
        assert not Job.objects.pending()
    assert not Template.objects.filter(method=newest.name)

    notice_new_methods()
    work()

    assert Template.objects.get(method=newest.name).specs == tuple(newest.rows)


def test_a_reworded_method_keeps_the_laboratorys_template(lab, work, monkeypatch):
    comparison, own = methods()["comparison"], standard_template("comparison", 1.0)
    monkeypatch.setattr(type(comparison), "label", "Vergleich")
    notice_new_methods()
    work()
    assert usual_template(comparison) == own and not Template.objects.filter(name="Vergleich")
