from instruments.calibration.runs import start_run
from tests.support.builders import days_ago, register, sprt
from tests.support.calibrations import bath, typed_run


def test_each_run_is_listed_with_its_day_items_and_set_points(pages, person):
    by, medium = person("technician"), bath(serial="oil")
    first, second, third = (register("prt", serial=name, nominal_ohm=100) for name in "ABC")
    typed_run(by, first, [(0, 100), (100, 138.5055), (200, 175.856)], medium=medium)
    start_run(by, [sprt()], items=[second, third], medium=medium)
    rows = pages("viewer").get("/runs/").context["table"]["rows"]
    assert [[cell["shown"] for cell in row[1:]] for row in rows] == [
        [None, "Bath oil", "B, C", 0],
        [days_ago(2), "Bath oil", "A", 3],
    ]
