"""The page behind a certificate's QR code. It tells nothing of the customer or the item."""

import hashlib
from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_http_methods

from instruments.certificates.models import Certificate, CustomerEvidence
from instruments.certificates.wording import lacks_its_accreditation
from labcal.accounts.access import public

LARGEST_COPY_MB = 20


def _check_copy(request: HttpRequest, certificate: Certificate) -> dict[str, Any]:
    length = request.headers.get("Content-Length", "")
    if length.isdecimal() and int(length) > LARGEST_COPY_MB * 1e6:
        return {"error": f"This file has more than {LARGEST_COPY_MB} MB. Choose the PDF or XML."}
    if (copy := request.FILES.get("copy")) is None:
        return {"error": "Choose a file first."}
    digest = hashlib.sha256()
    for chunk in copy.chunks():
        digest.update(chunk)
    originals = [certificate.pdf, certificate.dcc, certificate.evidence]
    originals += (each.file for each in CustomerEvidence.objects.filter(certificate=certificate))
    return {"is_same": digest.hexdigest() in {file.sha256 for file in originals if file}}


@public
@csrf_exempt  # a copy is compared and dropped: nothing changes, and a visitor needs no cookie
@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def verify(request: HttpRequest, key: str) -> HttpResponse:
    certificate = get_object_or_404(Certificate, public_key=key, status__in=Certificate.PUBLISHED)
    check = _check_copy(request, certificate) if request.method == "POST" else {}
    context = {
        "title": str(certificate),
        "certificate": certificate,
        "check": check,
        "is_beyond_scope": lacks_its_accreditation(certificate.statement),
    }
    response = render(
        request, "certificates/verify.html", context, status=400 if "error" in check else 200
    )
    response["X-Robots-Tag"] = "noindex"
    return response
