from django.urls import path

from instruments.calibration.views import calibrations, limits, measurements, results, runs, windows

urlpatterns = [
    path("calibrations/", calibrations.calibrations, name="calibrations"),
    path("calibrations/new/", calibrations.choose_item, name="calibration-choose"),
    path(
        "calibrations/new/<int:pk>/<slug:method>/",
        calibrations.new_calibration,
        name="calibration-new",
    ),
    path("calibrations/<int:pk>/", calibrations.calibration, name="calibration"),
    path("calibrations/<int:pk>/edit/", calibrations.edit, name="calibration-edit"),
    path("calibrations/<int:pk>/add/series/", measurements.add_series, name="calibration-series"),
    path("calibrations/<int:pk>/add/value/", measurements.type_value, name="calibration-value"),
    path("calibrations/<int:pk>/add/points/", measurements.paste_points, name="calibration-points"),
    path("calibrations/<int:pk>/values/", calibrations.typed_values, name="calibration-values"),
    path(
        "calibrations/<int:pk>/deviation/",
        calibrations.accept_deviation,
        name="calibration-deviation",
    ),
    path("calibrations/<int:pk>/calculate/", calibrations.calculate, name="calibration-calculate"),
    path("calibrations/<int:pk>/cancel/", calibrations.cancel, name="calibration-cancel"),
    path(
        "calibrations/measurements/<int:pk>/remove/", measurements.remove, name="measurement-remove"
    ),
    path("calibrations/results/<int:pk>/uncertainty.svg", results.chart, name="result-chart"),
    path(
        "calibrations/results/<int:pk>/budget/<int:group>/<int:place>/",
        results.budget,
        name="result-budget",
    ),
    path("check-limits/", limits.edit_limits, name="check-limits"),
    path("runs/", runs.run_list, name="runs"),
    path("runs/new/", runs.new_run, name="run-new"),
    path("runs/<int:pk>/", runs.run, name="run"),
    path("runs/<int:pk>/log.svg", runs.chart, name="run-chart"),
    path("runs/<int:pk>/edit/", runs.edit_run, name="run-edit"),
    path("runs/<int:pk>/readings/", runs.type_readings, name="run-type"),
    path("runs/windows/<int:pk>/", windows.window_readings, name="window-readings"),
    path("runs/logs/<int:pk>/windows.svg", windows.windows_chart, name="windows-chart"),
    path("runs/set-points/<int:pk>/leave-out/", runs.leave_out, name="set-point-leave-out"),
    path("runs/set-points/<int:pk>/use/", runs.use_again, name="set-point-use"),
    path("runs/items/<int:pk>/take-out/", runs.take_out, name="run-item-take-out"),
]
