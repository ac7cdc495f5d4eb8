"""The demo's CMCs: those that a primary and a secondary laboratory have published."""

from datetime import date

from instruments.budgets.cmcs import approve_cmc, propose_cmc
from instruments.budgets.shipped import add_published_examples
from instruments.budgets.templating import latest_templates
from instruments.demo.equipment import months_ago
from instruments.methods.comparison.budget import TARTU_EXAMPLE
from instruments.methods.fixed_points.budget import SLOVAK_EXAMPLE

SLOVAK = "Published: Slovak Institute of Metrology, review of national standard 020A/99, 2010"
TARTU = "Published: R. Vendt, University of Tartu, 2008; the date of approval is simulated"
# point, approval, then service and U (mK) for cells and for SPRTs
AT_FIXED_POINTS = [
    ("Hg", "2004-05-18", ("SMU/1", 0.7), ("SMU/8", 0.7)),
    ("TPW", "2010-01-20", ("SMU/2", 0.15), ("SMU/9", 0.15)),
    ("Ga", "2004-05-18", ("SMU/3", 0.22), ("SMU/10", 0.22)),
    ("In", "2010-05-20", ("SMU/4", 0.95), ("SMU/11", 0.95)),
    ("Sn", "2010-05-20", ("SMU/5", 0.92), ("SMU/12", 0.92)),
    ("Zn", "2004-05-18", ("SMU/6", 1.4), ("SMU/13", 1.4)),
    ("Al", "2004-05-18", ("SMU/7", 2), ("SMU/14", 2)),
    ("Ag", "2010-05-20", ("SMU/22", 5), ("SMU/15", 6)),
]
BY_COMPARISON = [("EE/1", -40, 200, 8), ("EE/2", 200, 400, 40)]


def add_cmcs() -> None:
    add_published_examples()
    slovak, tartu = (
        latest_templates().get(name=each.name) for each in (SLOVAK_EXAMPLE, TARTU_EXAMPLE)
    )
    services = [("cell", "cell_comparison", None), ("sprt", "fixed_point", slovak)]
    for point, approved, *claims in AT_FIXED_POINTS:
        for (item, method, budget), (service_id, u_mk) in zip(services, claims, strict=True):
            cmc = propose_cmc(
                service_id=service_id,
                item=item,
                method=method,
                fixed_point=point,
                expanded_u_mk=u_mk,
                budget=budget,
                evidence=SLOVAK,
            )
            approve_cmc(cmc, date.fromisoformat(approved))
    for service_id, low_c, high_c, u_mk in BY_COMPARISON:
        cmc = propose_cmc(
            service_id=service_id,
            item="thermometer",
            method="comparison",
            low_c=low_c,
            high_c=high_c,
            expanded_u_mk=u_mk,
            budget=tartu,
            evidence=TARTU,
        )
        approve_cmc(cmc, months_ago(40))
