from django.urls import path

from instruments.assurance.views import alerts, checks, confirming, drift

urlpatterns = [
    path("drift/", drift.drift, name="drift"),
    path("drift/settings/", drift.policy, name="alert-settings"),
    path("instruments/<int:pk>/drift/<slug:quantity>.svg", drift.chart, name="drift-chart"),
    path("instruments/<int:pk>/interval/", drift.interval, name="interval"),
    path("instruments/<int:pk>/limits/", drift.own_limits, name="instrument-limits"),
    path("instruments/<int:pk>/release/", drift.release, name="instrument-release"),
    path("instruments/<int:pk>/check/", checks.new_check, name="check-new"),
    path("instruments/<int:pk>/reduce-checks/", checks.reduce_held, name="checks-reduce"),
    path("series/<int:pk>/check/", checks.check_from_series, name="check-from-series"),
    path("checks/", checks.checks, name="checks"),
    path("checks/<int:pk>/", checks.check, name="check"),
    path("checks/<int:pk>/void/", checks.void, name="check-void"),
    path("rule-changes/", confirming.rule_changes, name="rule-changes"),
    path("rule-changes/<int:pk>/", confirming.rule_change, name="rule-change"),
    path("rule-changes/<int:pk>/confirm/", confirming.confirm, name="rule-change-confirm"),
    path("approval-notes/", confirming.approval_notes, name="approval-notes"),
    path("alerts/", alerts.alerts, name="alerts"),
    path("alerts/<int:pk>/", alerts.alert, name="alert"),
    path("alerts/<int:pk>/acknowledge/", alerts.acknowledge, name="alert-acknowledge"),
    path("alerts/mine/", alerts.subscription, name="subscription"),
    path("alerts/mine/calendar/", alerts.new_calendar, name="calendar-new"),
    path("alerts/mine/calendar/revoke/", alerts.revoke_calendar, name="calendar-revoke"),
    path("calendar/<slug:secret>.ics", alerts.calendar, name="calendar"),
]
