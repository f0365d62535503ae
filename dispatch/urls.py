from django.urls import include, path

from dispatch.views import books, desk, dialogs

at_a_desk = [
    path("", desk.desk, name="desk"),
    path("trains/<str:number>/", desk.train, name="train"),
    path("do/<slug:do>/", dialogs.dialog, name="dialog"),
    path("do/<slug:do>/conditions/", dialogs.conditions, name="conditions"),
    path("journal/", books.journal, name="journal"),
    path("entries/", books.entries, name="entries"),
]

urlpatterns = [path("<slug:line>/<slug:desk>/", include(at_a_desk))]
