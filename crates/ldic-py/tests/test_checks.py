import json
import random
from fractions import Fraction
from pathlib import Path

import numpy
import pytest

import ldic


def test_every_stored_document_loads(root: Path) -> None:
    documents = [ldic.load(path) for path in root.glob("fixtures/v[12]/*.json")]
    kinds = {ldic.Problem, ldic.Code, ldic.TableCode, ldic.Curve, ldic.Bounds}
    assert set(map(type, documents)) == kinds
    assert all(ldic.verify(found) and ldic.load(found.to_json()) == found for found in documents)


def test_a_false_claim_is_refuted_and_does_not_load() -> None:
    text = ldic.design("cycle:3").to_json().replace('"rate":"2"', '"rate":"1"')
    verdict = ldic.verify(text)
    assert not verdict
    assert (verdict.reason, verdict.document) == ("the rate is 2, not 1 as claimed", None)
    Path("code.json").write_text(text)
    with pytest.raises(ldic.InputError, match="^code.json is invalid: the rate is 2"):
        ldic.load("code.json")


def test_an_unknown_key_draws_a_warning() -> None:
    document = json.loads(ldic.design("cycle:3").to_json()) | {"optimal": True}
    with pytest.warns(UserWarning, match="not checked: optimal"):
        assert ldic.verify(json.dumps(document))


@pytest.mark.parametrize(
    "code", ["x1+x2, x1+x3", [[1, 1], [1, 0], [0, 1]], numpy.array([[1, 1, 0], [1, 0, 1]])]
)
def test_a_users_code_gets_its_smallest_queries(code: object) -> None:
    verdict = ldic.verify(problem="cycle:3", code=code, exhaustive=True)
    assert (verdict.valid, verdict.smallest_queries) == (True, True)
    assert verdict.document.queries == {1: (0,), 2: (0, 1), 3: (1,)}
    best = verdict.document.compare()
    assert (best.rate, best.locality, best.locality_lower_bound) == (2, *[Fraction(4, 3)] * 2)


def test_a_users_code_depends_on_its_field() -> None:
    problem = [(1, []), (2, [])]
    assert ldic.verify(problem=problem, code="x1+x2, x1-x2", field=3)
    assert "receiver 1 cannot decode" in ldic.verify(problem=problem, code="x1+x2, x1-x2").reason


def test_a_check_that_is_too_large_has_no_verdict() -> None:
    with pytest.raises(ldic.NoAnswerError, match="no verdict"):
        ldic.verify(ldic.design("cycle:5", field=256), exhaustive=True)


def test_a_damaged_document_is_refused_or_still_true(root: Path) -> None:
    chance, refused = random.Random(1), 0
    pieces = ["", "0", "-1", "9" * 12, "9" * 30, "[", "null", '"1/0"']
    for path in sorted(root.glob("fixtures/v[12]/*.json")):
        text = path.read_text()
        digits = [place for place, sign in enumerate(text) if sign.isdigit()]
        for place in chance.choices(digits, k=50):
            try:
                ldic.load(text[:place] + chance.choice(pieces) + text[place + 1 :])
            except (ldic.InputError, ldic.NoAnswerError):
                refused += 1
    assert refused > 400


def test_verify_takes_a_document_or_a_code() -> None:
    for arguments in {}, {"problem": "cycle:3"}, {"document": "{}", "code": "x1"}:
        with pytest.raises(ldic.InputError, match="either a document"):
            ldic.verify(**arguments)
