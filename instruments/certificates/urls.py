from django.urls import path, re_path

from instruments.certificates.views import certificates, languages, look_back, public, settings

urlpatterns = [
    path("certificates/", certificates.certificates, name="certificates"),
    path("certificates/<int:pk>/", certificates.certificate, name="certificate"),
    path("certificates/<int:pk>/approve/", certificates.approve, name="certificate-approve"),
    path("certificates/<int:pk>/send-back/", certificates.send_back, name="certificate-send-back"),
    path("certificates/<int:pk>/reissue/", certificates.reissue, name="certificate-reissue"),
    path("certificates/<int:pk>/withdraw/", certificates.withdraw, name="certificate-withdraw"),
    path("certificates/<int:pk>/label/", certificates.label, name="certificate-label"),
    path(
        "certificates/<int:pk>/customer-evidence/",
        certificates.customer_evidence,
        name="certificate-customer-evidence",
    ),
    re_path(
        r"^certificates/(?P<pk>[0-9]{1,18})/(?P<part>draft|pdf|dcc|evidence)/$",
        certificates.file,
        name="certificate-file",
    ),
    path("calibrations/<int:pk>/submit/", certificates.submit, name="certificate-submit"),
    path("certificate-settings/", settings.edit_settings, name="certificate-settings"),
    path(
        "certificate-settings/logo.png", settings.image, {"name": "logo"}, name="certificate-logo"
    ),
    path(
        "certificate-settings/symbol.png",
        settings.image,
        {"name": "accreditation_symbol"},
        name="certificate-symbol",
    ),
    path("languages/", languages.languages, name="languages"),
    path("languages/new/", languages.add, name="language-new"),
    path("languages/<slug:code>/", languages.language, name="language"),
    path("look-backs/", look_back.look_backs, name="look-backs"),
    path("look-backs/start/", look_back.start, name="look-back-start"),
    path("look-backs/<int:pk>/", look_back.look_back, name="look-back"),
    path("look-backs/<int:pk>/conclude/", look_back.conclude, name="look-back-conclude"),
    path("verify/<slug:key>/", public.verify, name="verify"),
]
