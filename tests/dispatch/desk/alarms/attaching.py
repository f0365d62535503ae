"""Detectors for line 75, typed into the admin's forms."""

from django.contrib.auth.models import User

from tests.dispatch.editor.conftest import Admin, page

_WHERE = {"chainage": "90+00", "even_desk": "Diósjenő (75)", "odd_desk": "Diósjenő (75)"}


def attach_detectors():
    admin = Admin()
    admin.force_login(User.objects.create_superuser("admin"))
    admin.saves(
        page("linedetectors"),
        detectors=[{"kind": kind, **_WHERE} for kind in ("hot_box", "wheel_load")],
        alarm_limits=[
            {"level": "orange", "measure": "brake_c", "value": "330"},
            {"level": "red", "measure": "bearing_c", "value": "100"},
            {"level": "R1", "measure": "mean_load_t", "value": "22", "permits": "65"},
        ],
        alarm_stops=[
            {"station": "Szokolya", "direction": "even", "desk": "Diósjenő (75)"},
            {"station": "Vác", "direction": "odd", "desk": "Vác (75)"},
        ],
    )
