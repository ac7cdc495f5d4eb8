"""What the laboratory adds to a result to make a certificate of it."""

from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError

from instruments.calibration.models import Calibration
from instruments.certificates.choices import Choices
from instruments.certificates.country import laboratory_country
from instruments.certificates.languages.keeping import phrasebooks_for
from instruments.certificates.models import CertificateSettings, Reissue
from instruments.certificates.statement import Heading
from labcal import __version__
from labcal.accounts.models import User
from labcal.laboratory.models import Laboratory

if TYPE_CHECKING:
    from instruments.certificates.proof.seal import SealKey


def reissue_of(calibration: Calibration) -> Reissue | None:
    return Reissue.objects.filter(calibration=calibration).first()


def _measurer(calibration: Calibration) -> User:
    """Whoever amends a certificate did not thereby make its measurements."""
    return _measurer(calibration.copied_from) if calibration.copied_from else calibration.author


def _about_predecessor(reissue: Reissue | None) -> dict[str, str]:
    if reissue is None or reissue.certificate.pdf is None:
        return {}
    return {
        "replaces_number": reissue.certificate.number,
        "replaces_sha256": reissue.certificate.pdf.sha256,
        "replaces_because": reissue.reason,
        "replaces_as": reissue.kind,
    }


def about_seal(key: "SealKey") -> dict[str, Any]:
    return {"seal_fingerprint": key.fingerprint, "is_self_signed": key.is_self_signed}


def draft_heading(calibration: Calibration, choices: Choices) -> Heading:
    """It lacks only what approval adds: number, date, approver and public address."""
    from instruments.certificates.proof.keys import laboratory_key  # pyHanko loads slowly

    laboratory, settings = Laboratory.current(), CertificateSettings.current()
    if not laboratory.name:
        raise ValidationError(
            "The laboratory has no name yet. An administrator enters it under Laboratory."
        )
    symbol = settings.accreditation_symbol
    language = calibration.customer.language if calibration.customer else ""
    values = {
        "number": "",
        "issued_on": "",
        "authorised_by": "",
        "laboratory_name": laboratory.name,
        "laboratory_address": laboratory.address,
        "accreditation": laboratory.accreditation,
        "is_demo": laboratory.is_demo,
        "country_code": country.code if (country := laboratory_country()) else "",
        "calibrated_by": str(_measurer(calibration)),
        "software": __version__,
        "traceability": settings.traceability,
        "opening_words": settings.opening_words,
        "closing_words": settings.closing_words,
        "paper_size": settings.paper_size,
        "logo_sha256": settings.logo.sha256 if settings.logo else "",
        "symbol_sha256": symbol.sha256 if symbol else "",
        "states_corrections": settings.states_corrections,
        "languages": phrasebooks_for(language or settings.language, calibration.template),
        **vars(choices),
        **about_seal(laboratory_key()),
    }
    return Heading.from_dict(values | _about_predecessor(reissue_of(calibration)))
