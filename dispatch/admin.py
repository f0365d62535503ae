"""People, their desks and API tokens, in Django's admin. For lines, see `dispatch.editor`."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.forms import AdminPasswordChangeForm, UserChangeForm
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
        """A shift knows its holder by user name."""
        username: str = self.cleaned_data["username"]
        if username != self.instance.username and _on_duty(self.instance.username):
            raise ValidationError(_ON_DUTY)
        return username


class PasswordForm(AdminPasswordChangeForm):  # type: ignore[type-arg]
    # Half of Django's own text is not marked for translation.
    usable_password_help_text = _(  # type: ignore[assignment]
        "If it is disabled, the password is lost and this person cannot log in."
    )


class PostingInline(admin.TabularInline):  # type: ignore[type-arg]
    model = Posting
    extra = 1


@admin.register(User)
class PersonAdmin(UserAdmin):  # type: ignore[type-arg]
    form = PersonForm
    change_password_form = PasswordForm
    inlines = [PostingInline]
    list_display = ["username", "last_name", "first_name", "desks", "is_active", "is_superuser"]
    list_filter = ["is_active", "postings__role", "postings__desk"]
    add_fieldsets = [
        (None, {"fields": ["username", "last_name", "first_name", "password1", "password2"]})
    ]
    fieldsets = [
        (None, {"fields": ["username", "password", "last_name", "first_name", "email"]}),
        (_("Access"), {"fields": ["is_active", "is_staff", "is_superuser"]}),
    ]

    def formfield_for_dbfield(self, db_field: Any, request: HttpRequest, **kwargs: Any) -> Any:
        """The name signs the spoken words, so it cannot be left out."""
        required = {"required": True} if db_field.name == "last_name" else {}
        return super().formfield_for_dbfield(db_field, request, **kwargs | required)

    def get_deleted_objects(self, objs: Any, request: HttpRequest) -> Any:
        deleted, counts, rights, protected = super().get_deleted_objects(objs, request)
        held = [f"{user}: {_ON_DUTY}" for user in objs if _on_duty(user.username)]
        return deleted, counts, rights, [*protected, *held]

    @admin.display(description=_("Desks"))
    def desks(self, user: User) -> str:
        return "; ".join(str(posting) for posting in user.postings.all())


@admin.register(Token)
class TokenAdmin(admin.ModelAdmin):  # type: ignore[type-arg]
    list_display = ["__str__", "name", "gives_commands", "created_at", "revoked_at"]
    list_select_related = ["user", "line"]
    actions = ["revoke"]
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
        """A token is replaced by adding another, and revoking the old one."""
        return False

    def save_model(self, request: HttpRequest, obj: Token, form: Any, change: bool) -> None:
        vars(request)["secret"] = obj.issue()

    def response_add(
        self, request: HttpRequest, obj: Token, post_url_continue: Any = None
    ) -> HttpResponse:
        """On a page of its own, as a message would wait in a cookie or in the session."""
        context = {"title": obj, "opts": self.opts, "secret": vars(request)["secret"]}
        return TemplateResponse(
            request, "editor/token.html", self.admin_site.each_context(request) | context
        )

    @admin.action(description=_("Revoke the selected tokens"), permissions=["delete"])
    def revoke(self, request: HttpRequest, tokens: QuerySet[Token]) -> None:
        for token in tokens.filter(revoked_at=None):
            token.revoked_at = timezone.now()
            token.save(update_fields=["revoked_at"])
            self.log_change(request, token, str(_("revoked")))
