from labcal.jobs.config import JobsConfig


class BudgetsConfig(JobsConfig):
    default = True
    name = "instruments.budgets"
    follow_ups = {"laboratory changed": ["instruments.budgets.shipped.install_shipped_templates"]}
    sweep_hooks = ["instruments.budgets.shipped.notice_new_methods"]
