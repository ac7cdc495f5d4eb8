"""Due dates as an iCalendar feed."""

from collections.abc import Iterator
from datetime import date, timedelta

from django.conf import settings
from django.db.models import Q
from django.utils import timezone
from icalendar import Calendar, Event

from instruments.assurance.rules import Rules, is_watched
from instruments.register.models import Instrument, Status


def _dates(item: Instrument) -> Iterator[tuple[str, str, date | None]]:
    yield "calibration", "Calibration due", item.due_on
    if (drift_status := getattr(item, "drift_status", None)) and is_watched(item):
        yield "check", "Check due", drift_status.check_due_on
        expected_on = drift_status.limit_expected_on
        if expected_on and (item.due_on is None or expected_on < item.due_on):
            yield "limit", "Drift limit expected", expected_on


def calendar_feed() -> bytes:
    """An event keeps its UID when its date moves, so calendars move it too."""
    rules, now, feed = Rules(), timezone.now(), Calendar()
    feed.add("prodid", "-//LabCal//Due dates//EN")
    feed.add("version", "2.0")
    feed.add("x-wr-calname", f"{rules.laboratory.name}: due dates")
    own = Q(owner=None) | Q(is_held_as_own=True)
    items = Instrument.objects.exclude(status=Status.RETIRED).select_related("drift_status")
    for item in items if rules.policy.recall_customers else items.filter(own):
        for key, words, day in _dates(item):
            if day:
                event = Event()
                event.add("uid", f"{key}-{item.pk}@{settings.INSTALLATION}.labcal")
                event.add("dtstamp", now)
                event.add("dtstart", day)
                event.add("dtend", day + timedelta(days=1))
                event.add("summary", f"{words}: {item.short_name}")
                event.add("url", settings.LABCAL_URL + item.get_absolute_url())
                event.add("transp", "TRANSPARENT")
                feed.add_component(event)
    return feed.to_ical()
