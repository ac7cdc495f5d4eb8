"""A certificate of each method, with all that a certificate can print."""

import io
from dataclasses import replace

from PIL import Image

from instruments.calibration.editing import accept_deviation, start_calibration
from instruments.calibration.runs import start_run, type_set_points
from instruments.certificates.languages.keeping import phrasebooks_for
from instruments.certificates.preferences import update_settings
from instruments.register.equipment import add_customer
from labcal.files.storage import write_chunks
from labcal.laboratory.details import update_laboratory
from tests.instruments.certificates.proof import examples
from tests.instruments.doubts import bench as doubts
from tests.instruments.methods.resistors.ratios import BOTH, METHOD, item_of, typed
from tests.support import builders
from tests.support.builders import days_ago, register
from tests.support.calibrations import approved_cmc, bath, calculated, standard_template, typed_run
from tests.support.certificates import second_person

# What a display of 0.1 °C read at the reference's temperatures.
AS_LEFT = [(-20.012, -19.9), (0.004, 0.1), (37.021, 37.0), (60.035, 60.1), (120.96, 121.1)]
AS_FOUND = [(-19.97, -19.6), (0.011, 0.4), (36.98, 37.4), (60.02, 60.5), (121.03, 121.6)]


def image(name, size):
    content = io.BytesIO()
    Image.new("RGB", size, "steelblue").save(content, "PNG")
    return write_chunks(name, [content.getvalue()])


def accredit():
    update_laboratory(accreditation="EAK K000")
    update_settings(
        logo=image("a.png", (400, 120)), accreditation_symbol=image("b.png", (200, 200))
    )
    approved_cmc(item="thermometer", low_c=-40, high_c=100, expanded_u_mk=40)


def display(by, owner=None, **details):
    owner = owner or add_customer(name="Põhjala Piim AS", address="Tööstuse 4\n50411 Tartu")
    item = register("thermometer", owner=owner, customer_tag="TM-017")
    job = {"order_number": "4500-118", "received_on": days_ago(6), "condition": "OK"}
    room = {"ambient_c": 21.5, "ambient_high_c": 23, "humidity_percent": 40}
    judged = {"resolution_k": 0.1, "tolerance_k": 0.5, "decision_rule": "four_states"}
    reference = doubts.reference(sub_ranges=["Hg-Ga", "TPW-Zn"], maker_drift_mk_per_year=1)
    calibration = typed_run(by, item, AS_LEFT, [reference], **(job | room | judged | details))
    before = start_run(by, [reference], items=[item], purpose="as_found", medium=bath())
    type_set_points(before, days_ago(3), AS_FOUND, references_in_celsius=True)
    return calibration


def resistor(by):
    """With a change since its last certificate, and an accepted deviation."""
    item = item_of(**BOTH)
    certified = {"value_ohm": 100.001, "expanded_u_ppm": 0.5, "reference_temperature_c": 23}
    builders.certify(item, days_ago(300), **certified)
    standard = builders.resistor(100.0)
    rows = typed(standard, 1.0000141, 1.0000143, item_temperature_c=24.5, resistor=standard)
    template = standard_template(METHOD, 0.1)
    job = calculated(start_calibration(item, by, measurements=rows, template=template))
    return accept_deviation(job, job.findings[0].key, "OK", second_person())


KINDS = {**examples.KINDS, "display": display, "resistor": resistor}


def in_language(statement, choice, **heading):
    languages = phrasebooks_for(choice, None)
    return replace(statement, heading=replace(statement.heading, languages=languages, **heading))
