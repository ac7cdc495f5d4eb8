"""Django settings. docs/configuration.md lists the environment variables."""

import hashlib
import os
import warnings
from datetime import timedelta
from pathlib import Path
from typing import Any

import environ
from sqlalchemy.pool import NullPool

from labcal import __version__, data_folder

env = environ.Env()
PACKAGE_DIR = Path(__file__).resolve().parent
DATA_DIR = data_folder.prepare(env.str("LABCAL_DATA", data_folder.DEFAULT))
FILES_DIR = DATA_DIR / "files"

DEBUG = env.bool("LABCAL_DEBUG", False)
SECRET_KEY = data_folder.kept_secret(DATA_DIR / "secret-key")
LABCAL_HOSTS = [host.strip() for host in env.list("LABCAL_HOSTS", default=[])]
ALLOWED_HOSTS = ["127.0.0.1", "localhost", *LABCAL_HOSTS]
CSRF_TRUSTED_ORIGINS = [f"https://{host}" for host in LABCAL_HOSTS]

LABCAL_HTTPS = env.bool("LABCAL_HTTPS", False)
# The web server takes the client's address and scheme from this peer's headers, and no other's.
LABCAL_PROXY = env.str("LABCAL_PROXY", "") or ("127.0.0.1" if LABCAL_HTTPS else "")
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LABCAL_HTTPS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = LABCAL_HTTPS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if LABCAL_HTTPS else 0
SECURE_REDIRECT_EXEMPT = [r"^healthz$"]

# Apps with pages (urls.py) or routes (api.py), in the order that data flows.
LABCAL_APPS = [
    "labcal.audit",
    "labcal.accounts",
    "labcal.laboratory",
    "labcal.jobs",
    "labcal.operations",
    "instruments.register",
    "instruments.acquisition",
    "instruments.budgets",
    "instruments.calibration",
    "instruments.assurance",
    "instruments.assurance.studies",
    "instruments.certificates",
    "instruments.certificates.tracing",
    "instruments.overview",
    "instruments.calculators",
    "instruments.spreadsheets",
    "instruments.demo",
]
INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "labcal.web",
    "labcal.files",
    "labcal.search",
    *LABCAL_APPS,
    "axes",
    "django_filters",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

LABCAL_DEMO_BUILDER = "instruments.demo.build.build_demo"
LABCAL_UNSENT_MAIL = "instruments.assurance.mail.unsent"
LABCAL_SEAL_STATUS = "instruments.certificates.seal_watch.status_part"

MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "labcal.operations.logs.RequestLogMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "labcal.laboratory.middleware.LaboratoryTimeMiddleware",
    "labcal.accounts.access.AccessMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "labcal.urls"
WSGI_APPLICATION = "labcal.wsgi.application"

# The wheel carries the templates inside this package; a checkout has them beside it.
_packaged_templates = PACKAGE_DIR / "templates"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [
            _packaged_templates
            if _packaged_templates.is_dir()
            else PACKAGE_DIR.parent / "templates"
        ],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["labcal.web.templatetags.display"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "labcal.laboratory.middleware.laboratory_context",
            ],
        },
    }
]
FORM_RENDERER = "labcal.web.forms.FormRenderer"

STATIC_URL = "/static/"
STATIC_ROOT = None
WHITENOISE_USE_FINDERS = True

DATABASES: dict[str, dict[str, Any]] = {
    "default": env.db_url_config(env.str("DATABASE_URL"))
    if env.str("DATABASE_URL", "")
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": str(DATA_DIR / "labcal.sqlite3")}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # Web and worker both write: without all three of these, contended transactions fail.
    DATABASES["default"]["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,  # a burst of approvals on a busy machine has outlasted 20 s
    }
# A new connection costs more than most pages' queries.
DATABASES["default"] |= {"CONN_MAX_AGE": 300, "CONN_HEALTH_CHECKS": True}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Keeps installations apart when they share a Redis server or a browser's cookie jar.
INSTALLATION = hashlib.sha256(DATABASES["default"]["NAME"].encode()).hexdigest()[:10]
SESSION_COOKIE_NAME = f"labcal-{INSTALLATION}"

REDIS_URL = env.str("REDIS_URL", "")
SQLITE_BROKER = None if REDIS_URL else DATA_DIR / "queue.sqlite3"
CELERY_BROKER_URL = REDIS_URL or f"sqla+sqlite:///{SQLITE_BROKER}"
CELERY_BROKER_TRANSPORT_OPTIONS = (
    {"socket_connect_timeout": 2, "socket_timeout": 10, "max_retries": 0}
    if REDIS_URL
    else {"connect_args": {"timeout": 20}, "poolclass": NullPool}  # none may cross a fork
)
# Redis may feed several workers, so none hoards. On SQLite a limit only adds pauses.
CELERY_WORKER_PREFETCH_MULTIPLIER = 1 if REDIS_URL else 0
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_TASK_DEFAULT_QUEUE = f"labcal-{INSTALLATION}"
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
CELERY_WORKER_HIJACK_ROOT_LOGGER = False

_lease_seconds = env.str("LABCAL_LEASE_SECONDS", "") or "30"
if not (_lease_seconds.isdecimal() and 3 <= int(_lease_seconds) <= 120):
    raise SystemExit("LABCAL_LEASE_SECONDS must be a whole number from 3 to 120.")
JOB_LEASE = timedelta(seconds=int(_lease_seconds))
CELERY_BEAT_SCHEDULE = {
    "sweep": {"task": "labcal.sweep", "schedule": JOB_LEASE / 3, "options": {"expires": 60}}
}

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "login"
# By name and address together: a laboratory often shares one address.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_USERNAME_CALLABLE = "labcal.accounts.people.attempted_username"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_VERBOSE = False

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}

# The address in mails, feeds and QR codes. `labcal serve` gives its own if none is set.
LABCAL_URL = env.str("LABCAL_URL", "").rstrip("/") or (
    f"https://{LABCAL_HOSTS[0]}" if LABCAL_HOSTS else "http://127.0.0.1:8000"
)
MAIL_IS_SET_UP = bool(env.str("EMAIL_URL", ""))
if MAIL_IS_SET_UP:
    globals().update(env.email_url_config(env.str("EMAIL_URL")))
EMAIL_TIMEOUT = 15
DEFAULT_FROM_EMAIL = env.str("LABCAL_MAIL_FROM", "labcal@localhost")

MAX_UPLOAD_BYTES = 500 * 1000 * 1000
DATA_UPLOAD_MAX_MEMORY_SIZE = 20 * 1000 * 1000
DATA_UPLOAD_MAX_NUMBER_FIELDS = 3000  # a budget template of 200 rows
DATA_UPLOAD_MAX_NUMBER_FILES = 300  # a folder of certificates; each is an open file meanwhile

USE_I18N = False
USE_TZ = True
TIME_ZONE = "UTC"
FORMAT_MODULE_PATH = "labcal.web.formats"

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "labcal.accounts.authentication.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["labcal.accounts.authentication.RolePermission"],
    "DEFAULT_PARSER_CLASSES": [
        "labcal.web.api_defaults.BoundedJSONParser",
        "rest_framework.parsers.FormParser",
        "rest_framework.parsers.MultiPartParser",
    ],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PAGINATION_CLASS": "labcal.web.api_defaults.Pagination",
    "DEFAULT_FILTER_BACKENDS": ["django_filters.rest_framework.DjangoFilterBackend"],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "labcal.web.api_defaults.LenientNegotiation",
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "labcal.web.api_defaults.handle_exception",
    "UNICODE_JSON": False,  # a refusal may quote half a surrogate pair, which UTF-8 cannot hold
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "LabCal",
    "VERSION": __version__,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    # Without the usual hook, choices stay inline: many records have a `status` or a `kind`.
    "POSTPROCESSING_HOOKS": ["labcal.web.api_refusals.add_refusals"],
}

warnings.filterwarnings("ignore", "DSA is deprecated")  # pyHanko imports it; no seal uses it
_log_format = env.str("LABCAL_LOG_FORMAT", "") or ("text" if os.isatty(2) else "json")
_log_level = env.str("LABCAL_LOG_LEVEL", "").upper() or "WARNING"
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "json": {"()": "labcal.operations.logs.JsonFormatter"},
        "text": {"()": "labcal.operations.logs.TextFormatter"},
    },
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": _log_format}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "labcal": {"level": _log_level},
        "instruments": {"level": _log_level},
        "django": {"handlers": [], "level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
