from instruments.demo.equipment import add_equipment, named
from instruments.register.equipment import update_instrument
from instruments.register.records import void_record
from labcal.laboratory.details import update_laboratory
from tests.support.builders import register


def test_a_sample_file_outlasts_what_a_visitor_does_to_the_register(pages):
    client, address = pages("viewer"), "/samples/simulated_052_TPW.csv"
    add_equipment()
    assert client.get(address).status_code == 404
    update_laboratory(is_demo=True)
    untouched = client.get(address).text
    assert untouched.startswith("# Simulated readings\ntime,ratio,current_ma\n")

    register("bath", serial="052")
    for serial in ("274862", "J2027"):
        void_record(named(serial).current_record, "To see what happens")
    assert client.get(address).text == untouched

    update_instrument(named("J2027"), serial="Mine")
    assert client.get(address).status_code == 404
