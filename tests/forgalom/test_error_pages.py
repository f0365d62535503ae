import pytest
from django.test import Client


@pytest.mark.parametrize(
    ("path", "options", "status", "says"),
    [
        ("/nothing/", {}, 404, "Nincs ilyen oldal"),
        ("/lines/75/vac/", {}, 403, "munkahelye vagy a szerepköre"),
        ("/lines/75/diosjeno/books/nothing/", {}, 404, "Nincs ilyen oldal"),
        ("/", {"headers": {"host": "elsewhere.example"}}, 400, "FORGALOM_HOSTS"),
    ],
)
def test_an_error_page_is_the_products_own(line, log_in, path, options, status, says):
    response = log_in("diosjeno", "dispatcher").get(path, **options)
    assert response.status_code == status
    assert says in response.text
    assert 'class="brand"' in response.text


def test_an_expired_form_says_that_nothing_was_recorded(db):
    response = Client(enforce_csrf_checks=True).post("/login/")
    assert (response.status_code, "Nem történt előjegyzés" in response.text) == (403, True)
