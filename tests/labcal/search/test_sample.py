from django.db.models import QuerySet

from instruments.register.models import Customer
from labcal.search.sample import words_to_look_up

ROWS, WANTED = 2000, 20
HOLDS = {
    "every": lambda n: True,
    "even": lambda n: n % 2 == 0,
    "fifth": lambda n: n % 5 == 0,  # in step with the sample's shares
    "rare": lambda n: n % 500 == 7,
    "early": lambda n: n < 200,
    "late": lambda n: n >= 1800,
    "latest": lambda n: n >= 1990,
}


def test_the_way_that_reads_fewer_rows_is_chosen(lab):
    QuerySet(Customer).bulk_create(
        Customer(name=str(n), address=" ".join(word for word, holds in HOLDS.items() if holds(n)))
        for n in range(ROWS)
    )
    newest_first = Customer.objects.order_by("-pk")

    def looked_up(typed, records=newest_first):
        return words_to_look_up(records, ["address"], typed.split(), WANTED)

    # A scan has its 20 within 100 rows, where an index would list 200 or more.
    assert [looked_up(word) for word in ("every", "even", "fifth", "late")] == [[]] * 4
    # A scan would read 1,800 rows or all.
    for word in ("none", "rare", "early", "latest"):
        assert looked_up(word) == [word]
    assert looked_up("early", Customer.objects.order_by("pk")) == []
    assert looked_up("every rare") == ["rare"]
    assert looked_up("fifth none never") == ["none", "never"]
    # The index would list all 2,000, of which this list has four.
    assert looked_up("every", newest_first.filter(address__contains="rare")) == []
