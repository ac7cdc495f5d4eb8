"""Whether an account that approves or confirms is another person than those who did the work."""

from collections.abc import Collection, Iterable, Iterator
from datetime import datetime

from django.apps import apps
from django.conf import settings
from django.core.mail import send_mail
from django.db import transaction

from instruments.assurance.alerts import draft, reconcile
from instruments.assurance.models import Alert, ApprovalNote, Evaluation
from labcal.accounts.interventions import Intervention, interventions_in, namesakes, people_behind
from labcal.accounts.models import User
from labcal.audit.records import Audited
from labcal.jobs.queue import enqueue


def needs_second_person() -> bool:
    # The one setting serves both, and it belongs to an app that this one may not import.
    chosen = apps.get_model("certificates", "CertificateSettings").current()
    return bool(chosen.needs_second_person)


def bar_to_account(person: User, hands: Collection[str]) -> str:
    """Why `person` does not count as another than `hands`, the user names behind the work."""
    if same := sorted(namesakes(person).intersection(hands)):
        return f"The account {same[0]} had a hand in it, and bears your name."
    for each in interventions_in(person):
        if each.is_takeover and each.knows_password and each.by in hands:
            return (
                f"{each.by} had a hand in it, and set the password that you have now. "
                "Choose your own under “Password” first."
            )
    return ""


def _note(each: Intervention, more: str, alert_key: str) -> ApprovalNote:
    text = f"{each.sentence} {more}".strip()
    return ApprovalNote(code=each.code, text=text, other=each.by, alert_key=alert_key)


def _on_own_account(
    person: User, hands: Collection[str], subject: Audited, last_time: datetime | None
) -> Iterator[ApprovalNote]:
    for each in interventions_in(person):
        involved = sorted(people_behind(each.by).intersection(hands) - {person.username})
        # Waiting must not hide it: the first approval after it is noted however late it comes.
        is_live = each.knows_password or each.is_recent or not last_time or each.at > last_time
        if involved:
            who = each.by if each.by in involved else f"{involved[0]}, who could act as {each.by},"
            # Once is enough, unless they can still log in as this person.
            key = subject.audit_key if each.knows_password else f"{each.entry}:hand"
            yield _note(each, f"{who} had a hand in what it approved.", key)
        elif is_live:
            yield _note(each, "", str(each.entry) if each.is_takeover else "")
    for name in sorted(namesakes(person)):
        text = f"The accounts {person.username} and {name} both bear the name {person}."
        yield ApprovalNote(code="namesake", text=text, alert_key=f"{person.pk}:namesake")


def _on_others_accounts(person: User, hands: Collection[str]) -> Iterator[ApprovalNote]:
    """The other way round: they could have done the work as somebody else."""
    for worker in User.objects.filter(username__in=hands).exclude(pk=person.pk):
        for each in interventions_in(worker):
            if each.by == person.username and (each.knows_password or each.is_recent):
                more = f"That account had a hand in what {person.username} approved."
                yield _note(each, more, f"{each.entry}:worked" if each.is_takeover else "")


def note_approval(
    person: User,
    subject: Audited,
    hands: Collection[str],
    last_time: datetime | None,
    remarks: Iterable[tuple[str, str]] = (),
) -> None:
    """Call it in the approval's transaction. `last_time` is when they last gave such a one.

    `remarks` are the codes and sentences of further notes.
    """
    notes = [
        *_on_own_account(person, hands, subject, last_time),
        *_on_others_accounts(person, hands),
        *(ApprovalNote(code=code, text=text) for code, text in remarks),
    ]
    about = {
        "person": person,
        "subject": subject.audit_key,
        "subject_label": str(subject)[:300],
        "url": subject.get_absolute_url(),  # type: ignore[attr-defined]
    }
    for note in notes:
        note.store(about)
    # By jobs: alerts take the evaluation's lock, which must come before those that are held here.
    if grave := next((note for note in notes if note.alert_key), None):
        enqueue(alert_to_approval, grave)
    by_others = [note for note in notes if note.other not in ("", person.username)]
    if by_others and settings.MAIL_IS_SET_UP and person.email:
        enqueue(mail_approver, by_others[0])


@transaction.atomic
def alert_to_approval(note_id: int) -> None:
    """One alert for the approval, unless all that it would say has been alerted to before."""
    Evaluation.locked()
    first = ApprovalNote.objects.get(pk=note_id)
    grave = ApprovalNote.objects.exclude(alert_key="")
    notes = grave.filter(subject=first.subject).order_by("id")
    earlier = grave.filter(pk__lt=first.pk, alert_key__in=notes.values("alert_key"))
    if not notes.exclude(alert_key__in=earlier.values("alert_key")).exists():
        return
    words = " ".join(note.text for note in notes)
    alert = draft(
        Alert.Kind.APPROVAL_IN_DOUBT,
        first.subject,
        f"Ask {first.person} whether they approved it themselves. {words}",
        subject=first.subject_label,
        url=first.url,
    )
    if not Alert.objects.filter(cause=alert.cause).exists():
        reconcile(Alert.objects.none(), [alert])


def mail_approver(note_id: int) -> None:
    note = ApprovalNote.objects.get(pk=note_id)
    text = (
        f"{note.subject_label} was approved with your account {note.person.username}. {note.text}"
        "\n\nIf that was not you, tell whoever is responsible for quality.\n\n"
        f"{settings.LABCAL_URL}{note.url}\n"
    )
    send_mail("Approved in your name in LabCal", text, None, [note.person.email])
