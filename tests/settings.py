"""The product's settings on a throwaway data folder, with quick password hashing."""

import atexit
import os
import shutil
import tempfile

_data = tempfile.mkdtemp(prefix="labcal-tests-")
atexit.register(shutil.rmtree, _data, ignore_errors=True)
os.environ["LABCAL_DATA"] = _data

from labcal.settings import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # else each test client scans every static file first
