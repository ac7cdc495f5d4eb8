"""One calibration as it happened and as it was written down. A mishap changes it in place."""

from dataclasses import dataclass, field

from tests.mishaps.items import KINDS, as_it_was, certificate_of
from tests.mishaps.standards import CHECKED_AFTER_AGO, MEASURED_AGO, RESISTORS

ITEM, COMPANION = "item", "companion"  # only the item is judged; the other shares its run
REFERENCE, SECOND_REFERENCE, RESISTOR = "reference", "second reference", "resistor"
AFTERWARDS = 99  # the moment of a check that follows the calibration


@dataclass
class Reading:
    """`value` is what the records give once the named equipment's corrections are applied."""

    channel: str
    moment: int
    t_c: float
    value: float
    per_unit: float
    unit: str = "Ω"
    ago: int = MEASURED_AGO
    point: str = ""
    cell: str = ""
    resistor: str = ""
    bridge: str = ""
    current_ma: float = 1
    scatter: float = 0  # its type A, in units
    u: float = 0  # all that its budget holds, in units
    u_repeat: float = 0  # the part of that which is new in each reading
    own_u_mk: float | None = None  # a U that is typed in place of the budget
    swing: float = 0  # how far its log moves from start to end, in units
    from_slip: float = 0  # the part of `value` that a mistyped certificate adds, and no file holds

    def move(self, units):
        self.value += units * self.per_unit


@dataclass
class Job:
    scenario: str
    seed: int
    kind: str
    is_logged: bool
    register: dict = field(default_factory=dict)  # the item's entry
    details: dict = field(default_factory=dict)  # the calibration's
    truths: dict = field(default_factory=dict)  # a sensor by channel, as it is in the end
    records: dict = field(default_factory=dict)  # and as the laboratory last knew it
    certificates: dict = field(default_factory=dict)  # the items' earlier ones
    references: dict = field(default_factory=dict)  # a serial number by channel
    readings: list = field(default_factory=list)
    checks: list = field(default_factory=list)  # of standards, besides those long on record
    retyped: dict = field(default_factory=dict)  # slips in a standard's certificate, by serial
    bath: str = ""
    natural_swing: float = 0  # of a sound log, in units
    users_tpw_error: float = 0  # relative, in the R(TPW) with which the curve will be used
    temperatures_c: dict = field(default_factory=dict)  # of the resistors in a ratio

    def of(self, *channels):
        return [each for each in self.readings if each.channel in channels]

    @property
    def moments(self):
        return sorted({each.moment for each in self.readings})

    @property
    def resistor(self):
        return self.readings[0].resistor

    @property
    def bridge(self):
        return self.readings[0].bridge

    def add_thermometer(self, channel, chance):
        kind = KINDS[self.kind]
        self.register, self.truths[channel] = dict(kind.register), kind.draw(chance)
        if chance.happens(0.6):
            self.records[channel] = as_it_was(kind, self.truths[channel], chance)
            self.certificates[channel] = certificate_of(self.kind, self.records[channel], chance)

    def check_resistor_afterwards(self, drift_ppm, chance):
        """A check compares it with its peers, so the error of its certificate does not show."""
        standard = RESISTORS[self.resistor]
        ohm, u_ppm = standard.ohm(CHECKED_AFTER_AGO), standard.check_u_ppm
        check = Reading(RESISTOR, AFTERWARDS, 23, ohm, 1e-6 * ohm, ago=CHECKED_AFTER_AGO)
        check.resistor, check.scatter = self.resistor, u_ppm
        check.move(drift_ppm + chance.normal(u_ppm))
        self.checks.append(check)
