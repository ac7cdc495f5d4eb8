from instruments.assurance.models.alerts import Alert, Delivery, Evaluation, Subscription
from instruments.assurance.models.approval_notes import ApprovalNote
from instruments.assurance.models.checks import Check
from instruments.assurance.models.drift import CheckDrift, DriftStatus
from instruments.assurance.models.settings import Policy, Watch

__all__ = [
    "Alert",
    "ApprovalNote",
    "Check",
    "CheckDrift",
    "Delivery",
    "DriftStatus",
    "Evaluation",
    "Policy",
    "Subscription",
    "Watch",
]
