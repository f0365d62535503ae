"""Choosing an exercise, its clock's buttons, and its result."""

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRedirect

from dispatch.core.access import Seat, seats_of, trainings_of
from dispatch.desk.guard import Visit, seated
from dispatch.desk.views.books import as_file
from dispatch.models import Pace, Simulation
from dispatch.training import running
from dispatch.training.catalogue import Catalogue, catalogue
from dispatch.training.exercise import ExerciseError, stored
from dispatch.training.result import marks_of, sheet
from interlocking.times import dated
from journal.books.reading import Reading

_ON_A_PAGE = 15


@never_cache
@login_required
def exercises(request: HttpRequest) -> HttpResponse:
    """The exercises of the user's lines, and those already begun. A POST begins one."""
    seats, offered, errors = seats_of(request.user), catalogue(), ()
    if request.method == "POST":
        try:
            return redirect(_url(_begin(request, seats, offered), "desk"))
        except ExerciseError as error:
            errors = error.args
    lines = dict.fromkeys(seat.desk.line for seat in seats)
    begun = trainings_of(seats).select_related("journal__line").order_by("-pk")
    begun = begun.defer("journal__kept_layout", "journal__stored_state")
    page = Paginator(begun, _ON_A_PAGE).get_page(request.GET.get("page"))
    context = {
        "lines": [(line, offered.of(line)) for line in lines],
        "page": page,
        "begun": [
            (x, dated(x.created_at), stored(x.stored_exercise), _url(x, "training-result"))
            for x in page
        ],
        "errors": errors,
        "unreadable": offered.unreadable if request.user.is_staff else {},
    }
    return render(request, "training/exercises.html", context, status=409 if errors else 200)


@require_POST
@seated
def pace(visit: Visit, pace: str) -> HttpResponse:
    if not visit.journal.simulated or pace not in Pace.values:
        raise Http404
    if visit.journal.training and not visit.post.works:
        raise PermissionDenied
    running.set_pace(visit.journal, Pace(pace))
    return HttpResponse(status=204)


@seated
def result(visit: Visit) -> HttpResponse:
    """A POST ends the exercise. Until it has ended there is only the desk to see."""
    if not visit.journal.training:
        raise Http404
    if visit.request.method == "POST":
        if visit.post.works:
            running.end(visit.journal)
        return HttpResponseClientRedirect(visit.request.path)
    simulation = Simulation.objects.get(pk=visit.journal.pk)
    if simulation.ended_at is None:
        return redirect(visit.seat.url)
    marks = marks_of(simulation)
    document = sheet(marks)
    reading = Reading(visit.journal, visit.scene, visit.post.desk, visit.scene.today)
    file = as_file(visit, reading, document, "result")
    return file or visit.render("training/result", document=document, marks=marks)


def _begin(request: HttpRequest, seats: list[Seat], offered: Catalogue) -> Simulation:
    seat = next((seat for seat in seats if seat.desk.line.code == request.POST.get("line")), None)
    if seat is None:
        raise PermissionDenied
    exercise = offered.of(seat.desk.line).get(request.POST.get("exercise", ""))
    if exercise is None:
        raise ExerciseError(gettext("That exercise is no longer on offer."))
    return running.begin(seat.desk.line, exercise, seat.user)


def _url(simulation: Simulation, view: str) -> str:
    return reverse(view, args=[simulation.journal.address, simulation.desk])
