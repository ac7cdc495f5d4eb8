from labcal.jobs.config import JobsConfig


class CertificatesConfig(JobsConfig):
    default = True
    name = "instruments.certificates"
    follow_ups = {
        "calibration changed": ["instruments.certificates.review.follow_calibration"],
        "language changed": ["instruments.certificates.review.follow_heading"],
        "laboratory changed": ["instruments.certificates.review.follow_heading"],
    }
    sweep_hooks = [
        "instruments.certificates.look_back.running.notice_new_rules",
        "instruments.certificates.seal_watch.notice_seal",
    ]
