"""People, their desks and detector tokens, in Django's admin. For lines, see `dispatch.editor`."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.forms import AdminPasswordChangeForm, UserChangeForm
from django.contrib.auth.models import Group, User
from django.core.exceptions import ValidationError
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from dispatch.editor import lines, places, wording  # noqa: F401 (they register their pages)
from dispatch.models import Device, Posting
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


class PasswordForm(AdminPasswordChangeForm):
    # Half of Django's own text is not marked for translation.
    usable_password_help_text = _(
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


@admin.register(Device)
class DeviceAdmin(admin.ModelAdmin):  # type: ignore[type-arg]
    list_display = ["__str__", "created_at"]

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        """A token is replaced by adding another, and deleting the old one."""
        return False

    def save_model(self, request: HttpRequest, obj: Device, form: Any, change: bool) -> None:
        shown_once = _("Copy the token now, as it is not shown again:")
        self.message_user(request, f"{shown_once} {obj.issue_token()}", "warning")
