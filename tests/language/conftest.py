import pytest
from babel.messages.mofile import write_mo

from elrp import language
from scripts import translate
from tests.language.pseudo import bracketed


@pytest.fixture(scope="session")
def pseudo_catalogues(tmp_path_factory):
    """A folder like the package's `locale`, in which Spanish is the pseudo-language."""
    folder = tmp_path_factory.mktemp("locale")
    for path in translate.package_catalogue("es").parent.glob("*.po"):
        entries = translate.read(path)
        for entry in filter(lambda entry: entry.id, entries):
            is_plural = entry.pluralizable
            entry.string = tuple(map(bracketed, entry.id)) if is_plural else bracketed(entry.id)
        target = folder / path.relative_to(language.FOLDER).with_suffix(".mo")
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("wb") as file:
            write_mo(file, entries)
    return folder


@pytest.fixture
def pseudo(pseudo_catalogues, monkeypatch):
    """The pseudo-language is in use, and is also what `--lang es` asks for."""
    monkeypatch.setattr(language, "FOLDER", pseudo_catalogues)
    with language.in_language("es"):
        yield


@pytest.fixture
def spanish():
    with language.in_language("es"):
        yield
