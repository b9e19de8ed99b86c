"""Ways to write a file and read it back."""

import warnings

import pytest

import symctsn as ct


@pytest.fixture
def saved(tmp_path):
    """Write text or bytes exactly as given, and return the path."""

    def save(content, name="networks.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def noted():
    """Call a reader, and return its result with the text of its warnings."""

    def call(reader, path, **options):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            result = reader(path, **options)
        assert all(each.category is ct.SymctsnWarning for each in caught)
        return result, "\n".join(str(each.message) for each in caught)

    return call


@pytest.fixture
def refusal():
    """Call a reader on a bad file, check the form of its error, and return the message."""

    def call(reader, path, kind=ct.InputError, **options):
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            with pytest.raises(kind) as caught:
                reader(path, **options)
        message = str(caught.value)
        assert message.startswith(str(path))
        assert "\n" not in message
        return message

    return call
