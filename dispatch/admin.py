"""These admin pages manage people, their desks and API tokens. Lines are in `editor`."""

from collections import defaultdict
from typing import Any

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.forms import AdminPasswordChangeForm, UserChangeForm, UserCreationForm
from django.contrib.auth.models import Group, User
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.template.response import TemplateResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from dispatch.editor import lines, places, wording  # noqa: F401 (they register their pages)
from dispatch.models import Posting, Token
from journal import chain
from lines.models import Line

admin.site.unregister([User, Group])


_ON_DUTY = _("This person holds a desk now. Someone else must take it over first.")


def _on_duty(username: str) -> bool:
    codes = Line.objects.filter(journals__training=False).values_list("code", flat=True).distinct()
    shifts = (shift for code in codes for shift in chain.current(code).state.shifts)
    return any(shift.username == username for shift in shifts)


class PersonForm(UserChangeForm):  # type: ignore[type-arg]
    def clean_username(self) -> str:
        """Refuse to rename a person on duty, because a shift knows its holder by user name."""
        username: str = self.cleaned_data["username"]
        if username != self.instance.username and _on_duty(self.instance.username):
            raise ValidationError(_ON_DUTY)
        return username


class PasswordForm(AdminPasswordChangeForm):  # type: ignore[type-arg]
    # This replaces Django's own help text, half of which is not marked for translation.
    usable_password_help_text = _(  # type: ignore[assignment]
        "If it is disabled, the password is lost and this person cannot log in."
    )


class LineFilter(admin.RelatedFieldListFilter):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.title = _("line")


class PostingInline(admin.TabularInline):  # type: ignore[type-arg]
    model = Posting
    extra = 1


@admin.register(User)
class PersonAdmin(UserAdmin):  # type: ignore[type-arg]
    form = PersonForm
    add_form = UserCreationForm
    add_form_template = None
    change_password_form = PasswordForm
    inlines = [PostingInline]
    list_display = ["username", "last_name", "first_name", "desks", "is_active", "is_superuser"]
    list_filter = [("postings__desk__line", LineFilter), "postings__role", "is_active"]
    show_facets = admin.ShowFacets.NEVER
    guidance = _(
        "A person works only the desks to which they are posted. Open a name to post them."
    )
    add_fieldsets = [
        (None, {"fields": ["username", "last_name", "first_name", "password1", "password2"]})
    ]
    fieldsets = [
        (None, {"fields": ["username", "password", "last_name", "first_name", "email"]}),
        (_("Access"), {"fields": ["is_active", "is_superuser"]}),
    ]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        own: dict[str, dict[str, Any]] = {
            "last_name": {"required": True, "help_text": _("It signs their words and entries.")},
            "is_superuser": {"help_text": _("Edits people, lines and timetables.")},
        }
        return super().formfield_for_dbfield(
            db_field, request, **kwargs | own.get(db_field.name, {})
        )

    def save_model(self, request: HttpRequest, obj: User, form: Any, change: bool) -> None:
        """Keep Django's staff and superuser flags equal, since either alone is useless here."""
        obj.is_staff = obj.is_superuser
        super().save_model(request, obj, form, change)

    def response_add(self, request: HttpRequest, obj: User, post_url_continue: Any = None) -> Any:
        """Skip Django's second form for a new user, since the first asks for everything."""
        return admin.ModelAdmin.response_add(self, request, obj, post_url_continue)

    def get_queryset(self, request: HttpRequest) -> QuerySet[User]:
        return super().get_queryset(request).prefetch_related("postings__desk__line")

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        deleted, counts, rights, protected = super().get_deleted_objects(objs, request)
        held = [f"{user}: {_ON_DUTY}" for user in objs if _on_duty(user.username)]
        return deleted, counts, rights, [*protected, *held]

    @admin.display(description=_("Desks"))
    def desks(self, user: User) -> str:
        desks = defaultdict(list)
        for posting in user.postings.all():
            desks[posting.get_role_display()].append(str(posting.desk))
        return "; ".join(f"{role}: {', '.join(names)}" for role, names in desks.items())


@admin.register(Token)
class TokenAdmin(admin.ModelAdmin):  # type: ignore[type-arg]
    list_display = ["__str__", "name", "gives_commands", "created_at", "revoked_at"]
    list_select_related = ["user", "line"]
    actions = ["revoke"]
    guidance = _("A token lets a program or a detector use the API. A desk needs none.")
    fieldsets = [
        (None, {"fields": ["name"]}),
        (
            _("For a person or a program"),
            {
                "description": _("It reads what that person may read, at their desks."),
                "fields": ["user", "gives_commands"],
            },
        ),
        (
            _("Or for a detector"),
            {
                "description": _("It sends that detector's readings, and nothing else."),
                "fields": ["line", "detector"],
            },
        ),
    ]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """A token cannot be edited. To replace one, add another and revoke the old one."""
        return False

    def save_model(self, request: HttpRequest, obj: Token, form: Any, change: bool) -> None:
        obj.secret = obj.issue()

    def response_add(
        self, request: HttpRequest, obj: Token, post_url_continue: Any = None
    ) -> HttpResponse:
        """Show the secret on a page, since a message would leave it in a cookie or session."""
        context = {"title": obj, "opts": self.opts, "secret": obj.secret}
        return TemplateResponse(
            request, "editor/token.html", self.admin_site.each_context(request) | context
        )

    @admin.action(description=_("Revoke the selected tokens"), permissions=["delete"])
    def revoke(self, request: HttpRequest, tokens: QuerySet[Token]) -> None:
        for token in tokens.filter(revoked_at=None):
            token.revoked_at = timezone.now()
            token.save(update_fields=["revoked_at"])
            self.log_change(request, token, str(_("revoked")))
