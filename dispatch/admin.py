"""People and their desks, in Django's admin."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.models import Group, User
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from dispatch.models import Posting

admin.site.unregister([User, Group])


class PostingInline(admin.TabularInline):  # type: ignore[type-arg]
    model = Posting
    extra = 1


@admin.register(User)
class PersonAdmin(UserAdmin):  # type: ignore[type-arg]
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

    @admin.display(description=_("Desks"))
    def desks(self, user: User) -> str:
        return "; ".join(str(posting) for posting in user.postings.all())
