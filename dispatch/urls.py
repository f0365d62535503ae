"""Every page here lies under a line's address and a desk's code."""

from django.urls import URLPattern, URLResolver, include, path

from dispatch.audit import views as audit
from dispatch.desk.alarms import views as alarms
from dispatch.desk.views import books, desk, dialogs, emergency
from dispatch.training import detector_demo
from dispatch.training import views as training

at_a_desk: list[URLPattern | URLResolver] = [
    path("", desk.desk, name="desk"),
    path("trains/<str:number>/", desk.train, name="train"),
    path("do/<slug:do>/", dialogs.dialog, name="dialog"),
    path("do/<slug:do>/conditions/", dialogs.conditions, name="conditions"),
    path("emergency/", emergency.emergency_view, name="emergency"),
    path("alarms/<int:number>/", alarms.alarm, name="alarm"),
    path("demo/<slug:play>/", detector_demo.send_a_train, name="demo-train"),
    path("graph/", include("dispatch.graph.urls")),
    path("advice/", include("dispatch.desk.advice.urls")),
    path("pace/<slug:pace>/", training.pace, name="pace"),
    path("result/", training.result, name="training-result"),
    path("line/", desk.line, name="line"),
    path("shift/", desk.shift, name="shift"),
    path("audit/", audit.audit, name="audit"),
    path("books/replay/", audit.replay, name="replay"),
    path("books/<slug:name>/", books.book, name="book"),
]

urlpatterns = [path("<address:line>/<slug:desk>/", include(at_a_desk))]
