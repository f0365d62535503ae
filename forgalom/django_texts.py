"""Django's own Hungarian lacks these texts, or words them with "a(z)".

Naming them here puts them in our catalogue.
"""

from django.utils.translation import gettext_noop as _

_("%(model)s instance with %(field)s %(value)r is not a valid choice.")
_("Add link")
_("Change or view list link")
_("Conflicting form data submitted. Please try again.")
_("Disable password-based authentication")
_("Disabled")
_("Enable password-based authentication")
_("Enable password-based authentication for this user by setting a password.")
_("Enabled")
_("Model name")
_("Password-based authentication")
_("Password-based authentication was disabled.")
_("Raw passwords are not stored, so there is no way to see the user’s password.")
_("Reset password")
_("This action will <strong>enable</strong> password-based authentication for this user.")
_(
    "Whether the user will be able to authenticate using a password or not. If disabled, they may "
    "still be able to authenticate using other backends, such as Single Sign-On or LDAP."
)
_("The {name} “{obj}” was added successfully.")
_("The {name} “{obj}” was added successfully. You may add another {name} below.")
_("The {name} “{obj}” was changed successfully.")
_("The {name} “{obj}” was changed successfully. You may add another {name} below.")
_("The {name} “{obj}” was changed successfully. You may edit it again below.")
_("The %(name)s “%(obj)s” was deleted successfully.")
_("%(name)s with ID “%(key)s” doesn’t exist. Perhaps it was deleted?")
