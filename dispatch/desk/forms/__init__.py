"""The forms of the dialogs. A command that needs more than its list of fields has a class here."""

from collections.abc import Mapping

from dispatch.desk.forms import bad_day, routine
from dispatch.desk.forms.base import CommandForm
from interlocking import commands as c

__all__ = ["CommandForm", "form_class"]

_CLASSES: Mapping[type[c.Command], type[CommandForm]] = {
    c.OpenTrain: routine.OpenTrainForm,
    c.AddNote: routine.NoteForm,
    c.OfferDesk: routine.OfferDeskForm,
    c.CheckIn: routine.CheckInForm,
    c.ConfirmKeys: routine.ConfirmKeysForm,
    c.GivePermission: routine.LeaveForm,
    c.GiveAuthority: routine.LeaveForm,
    c.AllowPass: routine.LeaveForm,
    c.ConfirmReadBack: routine.ReadBackForm,
    c.DeliverOrder: routine.DeliverOrderForm,
    c.ReportDeparture: routine.DepartureForm,
    c.CountBack: routine.CountBackForm,
    c.GrantPossession: routine.GrantPossessionForm,
    c.EndPossession: routine.EndPossessionForm,
    c.TakeDetectorOut: routine.TakeDetectorOutForm,
    c.ReportStop: bad_day.StandingForm,
    c.ReportFailure: bad_day.StandingForm,
    c.ResolveIrregularity: bad_day.ResolveForm,
    c.SetBack: bad_day.SetBackForm,
    c.ReportCoupled: bad_day.CouplingForm,
    c.CancelTrain: bad_day.CancelTrainForm,
    c.RetractReport: bad_day.RetractionForm,
    c.ReportObstruction: bad_day.ObstructionForm,
    c.ClearObstruction: bad_day.ClearanceForm,
    c.ConfirmLine: bad_day.ConfirmLineForm,
}


def form_class(do: str) -> type[CommandForm]:
    return _CLASSES.get(c.BY_NAME[do], CommandForm)
