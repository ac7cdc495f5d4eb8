"""Changing the certificate settings."""

import io
import warnings
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from PIL import Image, ImageOps

from instruments.certificates.models import CertificateSettings
from instruments.certificates.review import follow_heading
from labcal.files.models import StoredFile
from labcal.files.storage import write_chunks
from labcal.jobs.queue import enqueue

IMAGES = ("logo", "accreditation_symbol")
LARGEST_LOGO_PIXELS = 25_000_000
LOGO_BOX_PIXELS = (1000, 400)  # over 400 dpi as printed


def _check_is_whole(logo: StoredFile, kind: str | None) -> None:
    """WeasyPrint tells Pillow, for the whole process, to accept images that are cut off."""
    last_part, end = (b"IDAT", b"IEND") if kind == "PNG" else (b"\xff\xda", b"\xff\xd9")
    content = logo.path.read_bytes()
    if content.rfind(end) <= content.rfind(last_part):
        raise ValueError("cut off")


def _redrawn(logo: StoredFile, field: str) -> StoredFile:
    """Only its pixels are kept, on white, so nothing else in the file reaches a certificate."""
    try:
        with (
            warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning),
            Image.open(logo.path, formats=("PNG", "JPEG")) as image,
        ):
            if image.width * image.height > LARGEST_LOGO_PIXELS:
                raise Image.DecompressionBombError
            _check_is_whole(logo, image.format)
            pixels = ImageOps.exif_transpose(image).convert("RGBA")
    except Image.DecompressionBombError as error:
        limit = f"{LARGEST_LOGO_PIXELS // 10**6} million pixels"
        raise ValidationError({field: f"{logo.name} has more than {limit}."}) from error
    except (OSError, ValueError, SyntaxError) as error:
        raise ValidationError({field: f"{logo.name} is not a whole PNG or JPEG image."}) from error
    pixels.thumbnail(LOGO_BOX_PIXELS)
    flat, content = Image.new("RGB", pixels.size, "white"), io.BytesIO()
    flat.paste(pixels, mask=pixels)
    flat.save(content, "PNG")
    return write_chunks(f"{field}.png", [content.getvalue()])


def update_settings(**changes: Any) -> CertificateSettings:
    """A draft in review that this would make look different is voided.

    An image stays unless a new one is given, or `remove_` and its name.
    """
    images: dict[str, StoredFile | None] = {}
    for name in IMAGES:
        image, is_removed = changes.pop(name, None), changes.pop(f"remove_{name}", False)
        if image or is_removed:
            images[name] = _redrawn(image, name) if image else None
    with transaction.atomic():
        changes |= {name: image and image.stored() for name, image in images.items()}
        settings = CertificateSettings.current().locked().store(changes)
        enqueue(follow_heading, settings)
    return settings
