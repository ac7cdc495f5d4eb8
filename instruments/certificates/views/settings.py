from django.http import FileResponse, Http404, HttpResponse

from instruments.certificates.approval import next_number
from instruments.certificates.country import laboratory_country
from instruments.certificates.forms import SettingsForm
from instruments.certificates.models import CertificateSettings
from instruments.certificates.preferences import update_settings
from labcal.accounts.access import Request, requires
from labcal.accounts.roles import Role
from labcal.laboratory.models import today
from labcal.web.edit_conflicts import edits
from labcal.web.pages import bind, form_page


@requires(Role.ADMINISTRATOR)
@edits(CertificateSettings)
def edit_settings(request: Request) -> HttpResponse:
    return form_page(
        request,
        "Certificate settings",
        bind(request, SettingsForm, instance=CertificateSettings.current()),
        update_settings,
        then="certificate-settings",
        template="certificates/settings.html",
        context={"next_number": next_number(today())["number"], "country": laboratory_country()},
    )


@requires(Role.VIEWER)
def image(request: Request, name: str) -> FileResponse:
    if (file := getattr(CertificateSettings.current(), name)) is None:
        raise Http404
    return FileResponse(file.path.open("rb"), content_type="image/png")
