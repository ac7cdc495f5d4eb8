import pytest
from django.db import connection
from django.db.models import QuerySet
from hypothesis import given, settings
from hypothesis import strategies as st

from instruments.register.equipment import add_customer, update_customer
from instruments.register.models import Customer, Instrument
from labcal.search.indexes import build_missing_indexes, built_indexes, drop_indexes
from labcal.search.lookups import listed_by_index
from labcal.search.matching import matching
from tests.support.builders import register

# What means something to LIKE, to an array, to a replacement or to SQLite's full-text queries.
ODD = "aB1\"'%_*^-:(\\&{,"


@pytest.fixture(params=["by index", "by scan"])
def _each_way(request, lab, monkeypatch):
    def choose(records, paths, words, wanted):
        return words if request.param == "by index" else []

    monkeypatch.setattr("labcal.search.matching.words_to_look_up", choose)


each_way = pytest.mark.usefixtures("_each_way")


def customers(words):
    return {each.name for each in matching(Customer.objects.all(), ["name", "address"], words, 50)}


@each_way
@pytest.mark.parametrize(("old", "new", "both"), [("ELVI", "lsiu", "ork"), ("V", "iu", "ks")])
def test_it_follows_each_change(old, new, both):
    customer = add_customer(name="Kelvin Works")
    assert customers(old) == {"Kelvin Works"}
    update_customer(customer, name="Celsius Works")
    assert (customers(old), customers(f"{new} {both}")) == (set(), {"Celsius Works"})
    Customer.objects.get().delete()
    assert customers(both) == set()


@each_way
@pytest.mark.parametrize(
    ("name", "typed"),
    [
        *(("MÜLLER AG", typed) for typed in ("müller", "mü", "ü")),
        *(("Иванов", typed) for typed in ("иван", "ив", "В")),
        *(("25 Ω, 3 µK", typed) for typed in ("ω", "µk", "\N{GREEK SMALL LETTER MU}")),
        *(("Groß, 0 °C", typed) for typed in ("Oß", "°c", "ß,")),
    ],
)
def test_case_is_ignored_beyond_ascii(name, typed):
    add_customer(name=name), add_customer(name="Muller, Gross & Ivanov")
    assert customers(typed) == {name}


@each_way
@pytest.mark.parametrize(
    "alike",
    [
        ("100\N{OHM SIGN}", "100\N{GREEK CAPITAL LETTER OMEGA}"),
        ("\N{OHM SIGN}", "\N{GREEK CAPITAL LETTER OMEGA}"),
        ("\N{ANGSTROM SIGN}ng", "\N{LATIN CAPITAL LETTER A WITH RING ABOVE}ng"),
        ("Mu\N{COMBINING DIAERESIS}l", "M\N{LATIN SMALL LETTER U WITH DIAERESIS}l"),
    ],
)
def test_spellings_that_look_alike_find_each_other(alike):
    names = {add_customer(name=f"{number} {each}").name for number, each in enumerate(alike)}
    add_customer(name="100 Ang Mul")
    for typed in alike:
        assert customers(typed) == customers(typed.lower()) == names


@each_way
def test_every_word_of_the_longest_search_counts():
    letters = " ".join(chr(code) for code in range(ord("À"), ord("À") + 99))
    add_customer(name="all", address=f"{letters} z"), add_customer(name="most", address=letters)
    assert customers(f"{letters} z") == {"all"}


@each_way
def test_letters_whose_case_is_odd_or_recent_are_found_as_they_stand():
    letters = "İẞǅ\N{GEORGIAN MTAVRULI CAPITAL LETTER AN}\N{CHEROKEE SMALL LETTER A}🌡"
    for letter in letters:
        add_customer(name=f"x{letter}")
    assert [customers(letter) for letter in letters] == [{f"x{letter}"} for letter in letters]


@each_way
def test_it_finds_what_a_plain_comparison_finds():
    names = {(ODD[at:] + ODD[:at])[:6] for at in range(len(ODD))}
    names |= {"NEAR", "a OR b", "NULL", "z", "zy", "y\nz", "1-1-", "-1-"}
    for name in names:
        add_customer(name=name)

    def agrees(typed):
        words = typed.lower().split()
        assert customers(typed) == {n for n in names if all(w in n.lower() for w in words)}

    for part in {n[at : at + size] for n in names for at in (0, 1, 4) for size in (1, 2, 4)}:
        agrees(part)
    seeded = settings(derandomize=True, deadline=None, database=None, max_examples=50)
    seeded(given(st.text(ODD + " ", min_size=1, max_size=4))(agrees))()


@each_way
@pytest.mark.parametrize(("first", "second"), [("beta", "alpha"), ("b", "ph")])
def test_words_may_stand_in_different_linked_records(first, second):
    owned = register("bath", serial="alpha", owner=add_customer(name="Beta Ltd"))
    own = register("bath", serial="beta")

    def found(words):
        return set(matching(Instrument.objects.all(), ["serial", "owner__name"], words, 50))

    assert found(first) == {owned, own}
    assert (found(f"{first} {second}"), found("g")) == ({owned}, set())


@pytest.mark.parametrize("word", ["q", "zq", "§", "---", "1-2", "nowhere"])
def test_no_kind_of_word_needs_a_scan(lab, word):
    QuerySet(Customer).bulk_create(Customer(name=f"Customer {n}") for n in range(500))
    rows = Customer.objects.filter(listed_by_index(Customer, ["name"], word)).order_by()
    if connection.vendor == "sqlite":
        plan = rows.explain()
        assert "SEARCH register_customer USING INTEGER PRIMARY KEY" in plan
        assert "VIRTUAL TABLE INDEX 0:\n" not in plan  # an index that is given nothing to look for
    else:
        connection.cursor().execute("SET LOCAL enable_seqscan = off")
        kind = "triples" if word == "nowhere" else "pairs"
        assert f"Index Scan on search_register_customer_name_{kind}" in rows.explain()


@each_way
def test_records_from_before_an_index_are_in_it():
    wanted = built_indexes()
    drop_indexes()
    add_customer(name="Kelvin Works")
    connection.check_constraints()  # PostgreSQL indexes no table with checks pending
    build_missing_indexes()
    assert "search_register_customer_name_triples" in built_indexes() == wanted
    assert customers("elvi") == customers("ks") == {"Kelvin Works"}
