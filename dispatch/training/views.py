"""These views let the user choose an exercise, set its pace and see its result."""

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

from dispatch.core.access import Actor, actors_of, trainings_of
from dispatch.desk.guard import DeskRequest, desk_view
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
    """List the exercises of the user's lines, and those already begun. A POST begins one."""
    actors, offered, errors = actors_of(request.user), catalogue(), ()
    if request.method == "POST":
        try:
            return redirect(_url(_begin(request, actors, offered), "desk"))
        except ExerciseError as error:
            errors = error.args
    lines = dict.fromkeys(actor.desk.line for actor in actors)
    begun = trainings_of(actors).select_related("journal__line").order_by("-pk")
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
@desk_view
def pace(request: DeskRequest, pace: str) -> HttpResponse:
    if not request.journal.simulated or pace not in Pace.values:
        raise Http404
    if request.journal.training and not request.viewer.works:
        raise PermissionDenied
    running.set_pace(request.journal, Pace(pace))
    return HttpResponse(status=204)


@desk_view
def result(request: DeskRequest) -> HttpResponse:
    """Show the result, or the desk if the exercise is still running. A POST ends the exercise."""
    if not request.journal.training:
        raise Http404
    if request.http.method == "POST":
        if request.viewer.works:
            running.end(request.journal)
        return HttpResponseClientRedirect(request.http.path)
    simulation = Simulation.objects.get(pk=request.journal.pk)
    if simulation.ended_at is None:
        return redirect(request.actor.url)
    marks = marks_of(simulation)
    document = sheet(marks)
    reading = Reading(request.journal, request.scene, request.viewer.desk, request.scene.today)
    file = as_file(request, reading, document, "result")
    return file or request.render("training/result", document=document, marks=marks)


def _begin(request: HttpRequest, actors: list[Actor], offered: Catalogue) -> Simulation:
    actor = next(
        (actor for actor in actors if actor.desk.line.code == request.POST.get("line")), None
    )
    if actor is None:
        raise PermissionDenied
    exercise = offered.of(actor.desk.line).get(request.POST.get("exercise", ""))
    if exercise is None:
        raise ExerciseError(gettext("That exercise is no longer on offer."))
    return running.begin(actor.desk.line, exercise, actor.user)


def _url(simulation: Simulation, view: str) -> str:
    return reverse(view, args=[simulation.journal.address, simulation.desk])
