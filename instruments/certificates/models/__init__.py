from instruments.certificates.models.certificates import Certificate, Reissue, Withdrawal
from instruments.certificates.models.customer_evidence import CustomerEvidence
from instruments.certificates.models.look_back import Doubt, LookBack
from instruments.certificates.models.settings import CertificateSettings

__all__ = [
    "Certificate",
    "CertificateSettings",
    "CustomerEvidence",
    "Doubt",
    "LookBack",
    "Reissue",
    "Withdrawal",
]
