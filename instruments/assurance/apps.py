from labcal.jobs.config import JobsConfig


class AssuranceConfig(JobsConfig):
    default = True
    name = "instruments.assurance"

    follow_ups = {
        "instrument changed": [
            "instruments.assurance.corrected_records.follow_equipment",
            "instruments.assurance.evaluate.evaluate_instrument",
        ],
        "laboratory changed": [
            "instruments.assurance.corrected_records.follow_isotope_coefficients",
            "instruments.assurance.evaluate.evaluate_laboratory",
        ],
        "series changed": ["instruments.assurance.series_checks.follow_series"],
    }
    daily_jobs = ["instruments.assurance.evaluate.evaluate_laboratory"]
    sweep_hooks = [
        "instruments.assurance.failed_imports.notice_failed_imports",
        "instruments.assurance.mail.start_sending",
    ]

    def ready(self) -> None:
        # The models cannot be imported until now.
        from instruments.register.relaxing import note_laboratory_edit
        from labcal.laboratory.details import about_to_change

        about_to_change.connect(note_laboratory_edit)
