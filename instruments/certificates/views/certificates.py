from functools import partial
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

import django_filters
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import FileResponse, HttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from instruments.calibration.conformity_column import CONFORMITY
from instruments.calibration.display import result_context
from instruments.calibration.models import Calibration
from instruments.certificates import display, review, serving, superseding, wording
from instruments.certificates.approval import approve_with_password
from instruments.certificates.country import missing_country
from instruments.certificates.document.rendering import untranslated_in
from instruments.certificates.forms import ApprovalForm, ReissueForm, SubmissionForm
from instruments.certificates.look_back.display import causes_of, latest_doubt
from instruments.certificates.models import Certificate
from instruments.certificates.other_customers import others_items
from instruments.register.display import name_fields
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.web.forms import ReasonForm
from labcal.web.pages import act_and_go_back, bind, facts_of, form_page
from labcal.web.tables import SearchFilter, list_page, permitted

Status = Certificate.Status
FACTS = ("submitted_by", "submitted_at", "reviewed_by", "reviewed_at", "issued_on")


class CertificateFilter(django_filters.FilterSet):
    q = SearchFilter(
        "number", *name_fields("calibration__instrument"), "calibration__customer__name"
    )
    status = django_filters.ChoiceFilter(label="Status", choices=Status.choices)


@requires(Role.VIEWER)
def certificates(request: Request) -> HttpResponse:
    columns = [
        *(display.NUMBER, display.STATUS, display.ISSUED_ON),
        *(display.ITEM, display.METHOD, display.CUSTOMER, CONFORMITY),
    ]
    return list_page(
        request,
        "Certificates",
        display.listed(),
        columns,
        filters=CertificateFilter,
        actions=[("Calibrations", reverse("calibrations")), ("Look-backs", reverse("look-backs"))],
        empty="There is none yet. Open a calibration that has a result, and submit it for review.",
    )


def _sending_back(request: Request) -> str:
    return "Send back" if request.user.has_role(Role.REVIEWER) else "Take back"


def _actions(request: Request, shown: Certificate) -> list[tuple[str, str]]:
    def link(label: str, name: str, *more: str) -> tuple[str, str]:
        return label, reverse(f"certificate-{name}", args=[shown.pk, *more])

    links = []
    if shown.is_published:
        files = {"Open the PDF": "pdf", "XML": "dcc"}
        links += [link(label, "file", part) for label, part in files.items()]
        links.append(link("Evidence for the customer", "customer-evidence"))
    elif shown.draft_id:
        links.append(link("Open the draft", "file", "draft"))
    if shown.status == Status.IN_REVIEW and review.may_send_back(shown, request.user):
        links.append(link(_sending_back(request), "send-back"))
    if shown.status == Status.ISSUED:
        links.append(link("Label", "label"))
    if shown.is_published and not superseding.live_reissue(shown):
        links.append(link("Amend or replace", "reissue"))
    if shown.status == Status.ISSUED:
        links.append(link("Withdraw", "withdraw"))
    return permitted(request, links)


def _is_loopback(url: str) -> bool:
    host = (urlsplit(url).hostname or "").rstrip(".")
    try:
        return ip_address(host).is_loopback or ip_address(host).is_unspecified
    except ValueError:
        return host.rpartition(".")[2] == "localhost"


def _page(request: Request, shown: Certificate) -> dict[str, Any]:
    page = {
        "title": str(shown),
        "certificate": shown,
        "status": display.status_badge(shown),
        "actions": _actions(request, shown),
        "facts": facts_of(shown, FACTS),
        "reissue": superseding.live_reissue(shown),
        "others_items": others_items(shown),
        **result_context(shown.result),
    }
    if doubt := latest_doubt(shown):
        page |= {"doubt": doubt, "doubt_causes": causes_of(doubt)}
    if shown.status == Status.IN_REVIEW:
        page["public_url"] = settings.LABCAL_URL
        page["is_loopback"] = _is_loopback(settings.LABCAL_URL)
        page["untranslated"] = untranslated_in(shown.statement)
        page["is_beyond_scope"] = wording.lacks_its_accreditation(shown.statement)
        page["may_claim"] = wording.may_claim_in_own_words(shown.statement)
        try:
            page["change"] = review.what_changed(shown)
            page["bar"] = review.bar_to_approval(shown, request.user) or missing_country()
        except ValidationError as refusal:  # the seal's key has expired, say
            page["bar"] = " ".join(refusal.messages)
    return page


@requires(Role.VIEWER)
def certificate(request: Request, pk: int) -> HttpResponse:
    page = _page(request, get_object_or_404(Certificate.objects.select_related("job"), pk=pk))
    return render(request, "certificates/certificate.html", {**page, "form": ApprovalForm()})


@requires(Role.REVIEWER)
def approve(request: Request, pk: int) -> HttpResponse:
    shown = get_object_or_404(Certificate, pk=pk)
    return form_page(
        request,
        str(shown),
        bind(request, ApprovalForm),
        partial(approve_with_password, request, shown, request.user),
        template="certificates/certificate.html",
        context=_page(request, shown),
    )


@requires(Role.TECHNICIAN)
@require_POST
def submit(request: Request, pk: int) -> HttpResponse:
    calibration = get_object_or_404(Calibration, pk=pk)
    result = calibration.result
    chosen: dict[str, Any] = bind(request, SubmissionForm, result=result).chosen() if result else {}
    return act_and_go_back(
        request,
        lambda: review.submit_for_review(calibration, request.user, **chosen),
        then=calibration,
        done="It is submitted for review.",
    )


@requires(Role.TECHNICIAN)
def send_back(request: Request, pk: int) -> HttpResponse:
    draft = get_object_or_404(Certificate, pk=pk)
    verb = _sending_back(request)
    return form_page(
        request,
        f"{verb} the draft for {draft.instrument.short_name}",
        bind(request, ReasonForm),
        partial(review.send_back, draft, request.user),
        submit=verb,
        intro="Say what must change. The calibration's page shows it.",
    )


@requires(Role.TECHNICIAN)
def reissue(request: Request, pk: int) -> HttpResponse:
    old = get_object_or_404(Certificate, pk=pk)
    return form_page(
        request,
        f"Amend or replace {old.number or old}",
        bind(request, ReissueForm, certificate=old),
        partial(superseding.start_reissue, old, request.user),
        submit="Start",
        intro="You get an open calibration to correct and submit. Its certificate has a number "
        "of its own, and supersedes this one once it is issued. Starting it counts as working on "
        "it, so where a second person must approve, that cannot be you.",
    )


@requires(Role.REVIEWER)
def withdraw(request: Request, pk: int) -> HttpResponse:
    old = get_object_or_404(Certificate, pk=pk)
    return form_page(
        request,
        f"Withdraw {old.number or old}",
        bind(request, ReasonForm),
        partial(superseding.withdraw_certificate, old, request.user),
        submit="Withdraw",
        intro="This cannot be undone. Its public page will say that it is withdrawn, without the "
        "reason, and the register will stop using its values.",
    )


@requires(Role.VIEWER)
def file(request: Request, pk: int, part: str) -> FileResponse:
    return serving.stored_file(get_object_or_404(Certificate, pk=pk), part)


@requires(Role.VIEWER)
def customer_evidence(request: Request, pk: int) -> HttpResponseBase:
    shown = get_object_or_404(Certificate, pk=pk)
    try:
        return serving.customer_evidence(shown)
    except ValidationError as refusal:  # the seal's key has expired, say
        messages.error(request, " ".join(refusal.messages))
        return redirect(shown)


@requires(Role.VIEWER)
def label(request: Request, pk: int) -> HttpResponse:
    return serving.label_file(get_object_or_404(Certificate, pk=pk))
