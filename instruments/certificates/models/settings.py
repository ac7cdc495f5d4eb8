from django.core.validators import MaxValueValidator, MinValueValidator, RegexValidator
from django.db import models

from instruments.certificates.number_pattern import validate_pattern
from instruments.register.models.languages import language_field
from labcal.audit.records import ONLY_ID, Single
from labcal.files.models import StoredFile
from labcal.web.columns import optional_link

TRACEABILITY = (
    "The results are traceable to the International System of Units (SI) through the laboratory's "
    "standards. Temperatures are on the International Temperature Scale of 1990 (ITS-90)."
)
CLOSING_WORDS = (
    "This certificate may be reproduced only in full, unless the laboratory agrees in writing."
)


class CertificateSettings(Single):
    """How this laboratory's certificates look, and how they are numbered and approved."""

    number_pattern = models.CharField(
        max_length=40,
        default="{year}-{n:4}",
        validators=[validate_pattern],
        help_text="{n:4} counts in four digits. With {year} or {yy}, each year starts at 1.",
    )
    first_number = models.PositiveIntegerField(
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(10**8)],
        help_text="Where the very first certificate starts, to carry on an earlier count.",
    )
    needs_second_person = models.BooleanField(
        "a second person approves each certificate",
        default=True,
        help_text="Without one, the certificate says so.",
    )
    logo = optional_link(StoredFile, "logo")
    accreditation_symbol = optional_link(StoredFile, "accreditation symbol")
    language = language_field("usual language", "If empty, English.")
    states_corrections = models.BooleanField(
        "state a thermometer's corrections, not its errors", default=False
    )
    paper_size = models.CharField(
        max_length=6, default="A4", choices={"A4": "A4", "letter": "US Letter"}
    )
    country_code = models.CharField(
        "country",
        max_length=2,
        blank=True,
        validators=[RegexValidator(r"^[A-Z]{2}\Z", "Give two capital letters, such as EE.")],
        help_text="Its two-letter code, for the XML.",
    )
    has_annex = models.BooleanField(
        "add an annex with the budget and a table of the curve",
        default=True,
        help_text="For reference thermometers and other standards. Any certificate can differ.",
    )
    opening_words = models.TextField(
        max_length=600, blank=True, help_text="Printed under the title."
    )
    traceability = models.TextField(
        "statement of traceability", max_length=1000, default=TRACEABILITY
    )
    closing_words = models.TextField(
        max_length=600, blank=True, default=CLOSING_WORDS, help_text="Printed on the first page."
    )

    class Meta:
        verbose_name_plural = "certificate settings"
        constraints = [
            models.CheckConstraint(condition=models.Q(id=ONLY_ID), name="one_certificate_settings")
        ]

    def __str__(self) -> str:
        return "Certificate settings"
