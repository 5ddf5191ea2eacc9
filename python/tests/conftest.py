import pytest

import syllabary
from support import METHODS, events, sample


@pytest.fixture(scope="session")
def texts():
    return sample("en")


@pytest.fixture(scope="session")
def dictionary(texts):
    return syllabary.train(texts, methods=METHODS)


@pytest.fixture(scope="session")
def dictionary_file(dictionary, tmp_path_factory):
    path = tmp_path_factory.mktemp("dictionary") / "sample.syld"
    dictionary.save(path)
    return path


@pytest.fixture(scope="session")
def codec(dictionary):
    return dictionary.codec("balanced")


@pytest.fixture(scope="session")
def for_records():
    return syllabary.train(events(1, 1200), records=True, generations=2)
